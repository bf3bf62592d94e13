import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { concat, encodeAbiParameters, encodePacked, keccak256, maxUint256, parseAbiParameters, parseEventLogs, toHex, erc20Abi, type Hex } from "viem";
import { getWithdrawalHashStorageSlot, getWithdrawals } from "viem/op-stack";
import { calldata, read, readNumber } from "./contracts.ts";
import { ALICE, BOB, ETHER, balance, devnode, hardhat, send, sendRaw, setSlot, word, type Node } from "./nodes.ts";
import * as op from "./op-stack.ts";
import { DEPOSITOR, L1_BLOCK, MESSAGE_PASSER, OPERATOR_PRICES, ORACLE, RECIPIENT, WETH, deposit, noise, setPrices } from "./op-stack.ts";

const slot = (node: Node, account: string, key: Hex) => node.rpc<Hex>("eth_getStorageAt", account, key, "latest");

/** A call's result, or "reverts". */
const outcome = (node: Node, to: string, data: Hex) =>
  node.rpc("eth_call", { from: ALICE, to, data, gas: toHex(16_000_000) }, "latest").catch((error) => (/revert/.test(error.message) ? "reverts" : Promise.reject(error)));

describe("GasPriceOracle", () => {
  const repeated = (bytes: Hex, times: number) => concat(Array(times).fill(bytes));
  /** Each starts with enough noise to lift it over the least size, so that every byte of FastLZ's output shows in the fee. */
  const COMPRESSIBLE = [
    ...[3, 4, 9, 10, 13, 14, 15, 16, 17, 264, 265, 266, 267, 272, 273, 600].map((zeros) => repeated("0x00", zeros)),
    ...[3, 8, 9, 264, 265, 266, 271, 272].map((length) => concat([noise(length, "twice"), "0x01", noise(length, "twice"), noise(20, "end")])),
    repeated(concat([word(7), noise(5)]), 30),
    // The opening noise comes again, just inside and just outside FastLZ's window.
    ...[8191, 8192].map((distance) => concat([repeated("0x00", distance - 200), noise(200)])),
  ].map((tail) => concat([noise(200), tail]));

  for (const hardfork of ["ecotone", "fjord", "isthmus"]) {
    it(`answers as Hardhat's does under ${hardfork}`, async (t) => {
      const [ours, theirs] = await Promise.all([devnode(t, "--optimism", "--hardfork", hardfork), hardhat(t, hardfork)]);
      for (const node of [ours, theirs]) await setPrices(node, OPERATOR_PRICES);
      const inputs = ["0x", "0x00", noise(13), noise(150), ...(hardfork === "fjord" ? COMPRESSIBLE : [COMPRESSIBLE[0]])];
      const questions: [string, ...unknown[]][] = [
        ...["l1BaseFee", "blobBaseFee", "baseFeeScalar", "blobBaseFeeScalar", "decimals", "DECIMALS", "isEcotone", "overhead", "scalar"].map((name): [string] => [`${name}()`]),
        ...inputs.map((input): [string, unknown] => ["getL1Fee(bytes)", input]),
        ["getL1GasUsed(bytes)", COMPRESSIBLE[0]],
        ["getL1FeeUpperBound(uint256)", 0],
        ["getL1FeeUpperBound(uint256)", 5000],
      ];
      if (hardfork === "isthmus") questions.push(["getOperatorFee(uint256)", 123_457], ["isFjord()"], ["isIsthmus()"]);
      for (const [index, question] of questions.entries()) {
        const data = calldata(...question);
        assert.equal(await outcome(ours, ORACLE, data), await outcome(theirs, ORACLE, data), `question ${index}, ${question[0]}`);
      }
    });
  }

  // Hardhat's oracle runs Ecotone's formula under the earlier hardforks too, so the expected fee is the specification's.
  it("uses Bedrock's formula before Ecotone", async (t) => {
    const node = await devnode(t, "--optimism", "--hardfork", "canyon");
    await setPrices(node);
    const gas = 4n + 16n + 68n * 16n + op.PRICES.overhead;
    assert.equal(await readNumber(node, ORACLE, "getL1GasUsed(bytes)", "0x0001"), gas);
    assert.equal(await readNumber(node, ORACLE, "getL1Fee(bytes)", "0x0001"), (gas * op.PRICES.baseFee * op.PRICES.scalar) / 10n ** 6n);
    assert.equal(await readNumber(node, ORACLE, "getOperatorFee(uint256)", 21_000), 0n);
  });

  it("uses Jovian's formula for the operator fee", async (t) => {
    const node = await devnode(t, "--optimism", "--hardfork", "jovian");
    await setPrices(node, OPERATOR_PRICES);
    const fee = 21_000n * OPERATOR_PRICES.operatorFeeScalar * 100n + OPERATOR_PRICES.operatorFeeConstant;
    assert.deepEqual([await readNumber(node, ORACLE, "isJovian()"), await readNumber(node, ORACLE, "getOperatorFee(uint256)", 21_000)], [1n, fee]);
  });
});

describe("L1Block", () => {
  const ECOTONE = encodePacked(
    ["uint32", "uint32", "uint64", "uint64", "uint64", "uint256", "uint256", "bytes32", "bytes32"],
    [11, 12, 13n, 14n, 15n, 16n, 17n, word(18), word(19)],
  );
  const ISTHMUS = concat([ECOTONE, encodePacked(["uint32", "uint64"], [20, 21n])]);
  const UPDATES = {
    Bedrock: calldata("setL1BlockValues(uint64,uint64,uint256,bytes32,uint64,bytes32,uint256,uint256)", 1, 2, 3, word(4), 5, word(6), 7, 8),
    Ecotone: concat([calldata("setL1BlockValuesEcotone()"), ECOTONE]),
    Isthmus: concat([calldata("setL1BlockValuesIsthmus()"), ISTHMUS]),
  };
  const GETTERS = `number timestamp basefee hash sequenceNumber blobBaseFeeScalar baseFeeScalar batcherHash l1FeeOverhead l1FeeScalar blobBaseFee
    operatorFeeScalar operatorFeeConstant DEPOSITOR_ACCOUNT gasPayingToken gasPayingTokenName gasPayingTokenSymbol isCustomGasToken`.split(/\s+/);

  it("stores and shows each layout of the L1 attributes as Hardhat's does, and only from the depositor", async (t) => {
    const [ours, theirs] = await Promise.all([devnode(t, "--optimism"), hardhat(t, "isthmus")]);
    const contents = (node: Node) =>
      Promise.all([...Array.from({ length: 9 }, (_, key) => slot(node, L1_BLOCK, toHex(key))), ...GETTERS.map((name) => outcome(node, L1_BLOCK, calldata(`${name}()`)))]);
    for (const node of [ours, theirs]) {
      await setPrices(node);
      await node.rpc("hardhat_impersonateAccount", DEPOSITOR);
      await node.rpc("hardhat_setBalance", DEPOSITOR, toHex(ETHER));
    }
    for (const [layout, data] of Object.entries(UPDATES)) {
      assert.equal(await outcome(ours, L1_BLOCK, data), "reverts", layout);
      for (const node of [ours, theirs]) assert.equal((await send(node, { from: DEPOSITOR, to: L1_BLOCK, data, gas: toHex(500_000) })).status, "0x1");
      assert.deepEqual(await contents(ours), await contents(theirs), layout);
    }
  });

  it("takes Jovian's attributes from a deposit", async (t) => {
    const node = await devnode(t, "--optimism", "--hardfork", "jovian");
    await sendRaw(node, deposit({ from: DEPOSITOR, to: L1_BLOCK, gas: 1_000_000n, data: concat([calldata("setL1BlockValuesJovian()"), ISTHMUS, "0x0190"]) }));
    assert.equal(await slot(node, L1_BLOCK, "0x8"), word((400n << 96n) | (20n << 64n) | 21n));
    assert.equal(await readNumber(node, L1_BLOCK, "daFootprintGasScalar()"), 400n);
  });
});

describe("L2ToL1MessagePasser", () => {
  it("records a withdrawal in the slot that L1 proves", async (t) => {
    const node = await devnode(t, "--optimism");
    const data = calldata("initiateWithdrawal(address,uint256,bytes)", RECIPIENT, 50_000, "0x1234");
    const receipts = [await send(node, { to: MESSAGE_PASSER, value: "0x7", data }), await send(node, { to: MESSAGE_PASSER, value: "0x8" })];
    const expected = [
      [1n << 240n, ALICE, RECIPIENT, 7n, 50_000n, "0x1234"],
      [(1n << 240n) + 1n, ALICE, ALICE, 8n, 100_000n, "0x"],
    ] as const;
    for (const [index, fields] of expected.entries()) {
      const withdrawalHash = keccak256(encodeAbiParameters(parseAbiParameters("uint256, address, address, uint256, uint256, bytes"), fields));
      assert.deepEqual(getWithdrawals(receipts[index] as any).map((it) => [it.nonce, it.withdrawalHash]), [[fields[0], withdrawalHash]]);
      assert.equal(await slot(node, MESSAGE_PASSER, getWithdrawalHashStorageSlot({ withdrawalHash })), word(1));
    }
  });

  it("burns the withdrawn ether", async (t) => {
    const node = await devnode(t, "--optimism");
    await send(node, { to: MESSAGE_PASSER, value: "0x7" });
    const { logs } = (await send(node, { to: MESSAGE_PASSER, data: calldata("burn()") })) as any;
    assert.deepEqual(logs[0].topics, [keccak256(toHex("WithdrawerBalanceBurnt(uint256)")), word(7)]);
    assert.equal(await balance(node, MESSAGE_PASSER), 0n);
  });
});

describe("WETH", () => {
  it("wraps, transfers within an allowance and unwraps", async (t) => {
    const node = await devnode(t, "--optimism");
    const move = (amount: number) => ({ from: BOB, to: WETH, data: calldata("transferFrom(address,address,uint256)", ALICE, RECIPIENT, amount) });
    await send(node, { to: WETH, value: toHex(60) });
    await send(node, { to: WETH, value: toHex(40), data: calldata("deposit()") });
    await send(node, { to: WETH, data: calldata("approve(address,uint256)", BOB, 30) });
    const { logs } = (await send(node, move(20))) as any;
    assert.deepEqual(parseEventLogs({ abi: erc20Abi, logs }).map(({ eventName, args }) => [eventName, args.value]), [["Transfer", 20n]]);
    await assert.rejects(node.rpc("eth_call", move(11), "latest"), /revert/);

    await send(node, { to: WETH, data: calldata("approve(address,uint256)", BOB, maxUint256) });
    await send(node, move(11));
    assert.equal(await readNumber(node, WETH, "allowance(address,address)", ALICE, BOB), maxUint256);

    await assert.rejects(read(node, WETH, "withdraw(uint256)", 70), /revert/);
    await send(node, { to: WETH, data: calldata("withdraw(uint256)", 69) });
    const balances = await Promise.all([ALICE, RECIPIENT].map((owner) => readNumber(node, WETH, "balanceOf(address)", owner)));
    assert.deepEqual([...balances, await readNumber(node, WETH, "totalSupply()")], [0n, 31n, 31n]);
    assert.equal(await read(node, WETH, "symbol() returns (string)"), "WETH");
  });
});

describe("a fee vault", () => {
  it("pays out its balance on L2 or through a withdrawal, once it has the minimum", async (t) => {
    const node = await devnode(t, "--optimism");
    const [vault, withdraw] = [op.OPERATOR_VAULT, { to: op.OPERATOR_VAULT, data: calldata("withdraw()") }];
    await setPrices(node);
    await setSlot(node, vault, 1, 100n);
    await setSlot(node, vault, 2, BigInt(RECIPIENT));
    await send(node, { to: vault, value: toHex(99) });
    await assert.rejects(node.rpc("eth_call", withdraw, "latest"), /minimum/);
    await send(node, { to: vault, value: toHex(1) });
    assert.deepEqual(getWithdrawals((await send(node, withdraw)) as any).map((it) => [it.target.toLowerCase(), it.value]), [[RECIPIENT, 100n]]);

    await setSlot(node, vault, 2, (1n << 160n) | BigInt(RECIPIENT));
    await send(node, { to: vault, value: toHex(200) });
    await send(node, withdraw);
    assert.deepEqual([await balance(node, RECIPIENT), await readNumber(node, vault, "totalProcessed()")], [200n, 300n]);
  });

  it("stands at all four addresses", async (t) => {
    const node = await devnode(t, "--optimism");
    for (const vault of [op.SEQUENCER_VAULT, op.BASE_FEE_VAULT, op.L1_FEE_VAULT, op.OPERATOR_VAULT]) {
      assert.equal(await readNumber(node, vault, "totalProcessed()"), 0n);
    }
  });
});
