import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { size, toHex, type Hex } from "viem";
import { mnemonicToAccount } from "viem/accounts";
import { MNEMONIC } from "../harness/node.ts";
import { ALICE, BOB, ETHER, GWEI, address, balance, devnode, hardhat, latest, mine, pick, receiptOf, send, sendRaw, setSlot, word, type Fields, type Node } from "./nodes.ts";
import { BASE_FEE_VAULT, HARDHAT_HARDFORKS, L1_BLOCK, L1_FEE_VAULT, OPERATOR_PRICES, OPERATOR_VAULT, RECIPIENT, SEQUENCER_VAULT, SMALL_L1_FEE, noise, setPrices } from "./op-stack.ts";
import { evmOf, p256Price, returning, takesGas, trace } from "./probes.ts";

const alice = mnemonicToAccount(MNEMONIC);
const REVERTER = address("fd");
const FEES = { maxFeePerGas: 3n * GWEI, maxPriorityFeePerGas: GWEI };
const COMMON = { chainId: 31_337, to: RECIPIENT, gas: 300_000n };

describe("fees, beside Hardhat's OP Stack chain", () => {
  const TRANSACTIONS = [
    { ...FEES, value: 5n },
    { ...FEES, data: noise(700) },
    { gasPrice: 2n * GWEI, accessList: [{ address: BOB, storageKeys: [word(1)] }], data: `0x${"0001".repeat(900)}` },
    { ...FEES, to: undefined, data: returning("6001") },
    { ...FEES, to: REVERTER, data: noise(200) },
    { gasPrice: 2n * GWEI, data: noise(300) },
  ];
  const L1_FIELDS = "l1Fee l1GasUsed l1GasPrice l1FeeScalar l1BaseFeeScalar l1BlobBaseFee l1BlobBaseFeeScalar operatorFeeScalar operatorFeeConstant".split(" ");
  const EVM: Record<string, string> = { regolith: "london", canyon: "shanghai", ecotone: "cancun", fjord: "cancun", granite: "cancun", holocene: "cancun", isthmus: "prague" };

  /** Everything about one transaction's fees. */
  async function observe(node: Node, bytes: Hex) {
    const whole = await sendRaw(node, bytes);
    // Hardhat charges a legacy transaction the same fees, but leaves them out of its receipt.
    const receipt = pick(whole, ["status", "gasUsed", "effectiveGasPrice", "depositNonce", ...(whole.type === "0x0" ? [] : L1_FIELDS)]);
    const block = await latest(node);
    const accounts = { sender: ALICE, coinbase: block.miner, BASE_FEE_VAULT, L1_FEE_VAULT, OPERATOR_VAULT };
    const balances = await Promise.all(Object.entries(accounts).map(async ([name, account]) => [name, await balance(node, account)]));
    return { ...receipt, ...Object.fromEntries(balances), baseFee: block.baseFeePerGas };
  }

  for (const hardfork of HARDHAT_HARDFORKS) {
    it(`are the same under ${hardfork}: receipts, the sender, the vaults and the base fee`, async (t) => {
      const nodes = await Promise.all([devnode(t, "--optimism", "--hardfork", hardfork, "--chain-id", 31_337, "--gas-limit", 60e6), hardhat(t, hardfork)]);
      for (const node of nodes) {
        await node.rpc("hardhat_setCode", REVERTER, "0x60006000fd");
        await node.rpc("hardhat_setBalance", ALICE, toHex(ETHER));
        await setPrices(node, OPERATOR_PRICES);
        await node.rpc("hardhat_setNextBlockBaseFeePerGas", toHex(GWEI));
      }
      for (const [nonce, fields] of TRANSACTIONS.entries()) {
        const bytes = await alice.signTransaction({ ...COMMON, nonce, ...fields } as any);
        assert.deepEqual(await observe(nodes[0], bytes), await observe(nodes[1], bytes), `transaction ${nonce}`);
      }
      assert.deepEqual([await evmOf(nodes[0]), await p256Price(nodes[0])], [EVM[hardfork], await p256Price(nodes[1])]);
    });
  }
});

describe("under Jovian", () => {
  it("the operator fee is 100 times the scalar for each unit of gas used, plus the constant", async (t) => {
    const node = await devnode(t, "--optimism", "--hardfork", "jovian");
    await setPrices(node, OPERATOR_PRICES);
    const before = await balance(node, ALICE);
    const { effectiveGasPrice } = await send(node, { to: BOB, gas: toHex(500_000) });
    const fee = 21_000n * OPERATOR_PRICES.operatorFeeScalar * 100n + OPERATOR_PRICES.operatorFeeConstant;
    assert.equal(await balance(node, OPERATOR_VAULT), fee);
    assert.equal(before - (await balance(node, ALICE)), 21_000n * BigInt(effectiveGasPrice) + SMALL_L1_FEE + fee);
  });

  it("a block's DA footprint is its blobGasUsed, and sets the next base fee when it exceeds the gas used", async (t) => {
    const node = await devnode(t, "--optimism", "--hardfork", "jovian", "--gas-limit", 600_000);
    await setPrices(node, { daFootprintGasScalar: 2000n });
    const receipt = await send(node, { to: BOB, gas: toHex(21_000) });
    const [block, next] = [await latest(node), await mine(node)];
    assert.deepEqual([block.blobGasUsed, receipt.blobGasUsed, receipt.daFootprintGasScalar].map(Number), [200_000, 200_000, 2000]);
    assert.equal(block.extraData.slice(0, 20), "0x01000000fa00000006");
    // The footprint is twice the target, which is a sixth of the limit.
    assert.equal(BigInt(next.baseFeePerGas), BigInt(block.baseFeePerGas) + BigInt(block.baseFeePerGas) / 250n);
  });

  it("a transaction whose DA footprint does not fit waits for the next block", async (t) => {
    const node = await devnode(t, "--optimism", "--hardfork", "jovian", "--gas-limit", 500_000, "--no-mining");
    await setPrices(node, { daFootprintGasScalar: 2000n });
    for (let i = 0; i < 3; i++) await node.rpc("eth_sendTransaction", { from: ALICE, to: BOB, gas: toHex(21_000) });
    assert.deepEqual([(await mine(node)).transactions.length, (await mine(node)).transactions.length], [2, 1]);
  });
});

describe("a sender's funds", () => {
  const transfer = { ...COMMON, gas: 21_000n, gasPrice: 2n * GWEI };
  const OPERATOR_FEE = (21_000n * OPERATOR_PRICES.operatorFeeScalar) / 10n ** 6n + OPERATOR_PRICES.operatorFeeConstant;
  const COST = transfer.gas * transfer.gasPrice + SMALL_L1_FEE + OPERATOR_FEE;

  for (const mining of [[], ["--no-mining"]]) {
    it(`must cover the L1 and operator fees to the wei, ${mining.length ? "in the pool" : "when mined at once"}`, async (t) => {
      const node = await devnode(t, "--optimism", "--hardfork", "isthmus", "--chain-id", 31_337, ...mining);
      await setPrices(node, OPERATOR_PRICES);
      const bytes = await alice.signTransaction(transfer);
      await node.rpc("hardhat_setBalance", ALICE, toHex(COST - 1n));
      await assert.rejects(node.rpc("eth_sendRawTransaction", bytes), /insufficient funds/i);
      await node.rpc("hardhat_setBalance", ALICE, toHex(COST));
      const hash = await node.rpc("eth_sendRawTransaction", bytes);
      await mine(node);
      assert.deepEqual([(await receiptOf(node, hash)).status, await balance(node, ALICE)], ["0x1", 0n]);
    });
  }

  it("are not needed for a call or an estimate without a price, and the L1 fee adds no gas", async (t) => {
    const node = await devnode(t, "--optimism");
    await setPrices(node, OPERATOR_PRICES);
    const call = { from: address("00"), to: RECIPIENT };
    assert.deepEqual([await node.rpc("eth_call", call, "latest"), Number(await node.rpc("eth_estimateGas", call))], ["0x", 21_000]);
  });

  // op-geth's buyGas adds the L1 fee only for a signed transaction.
  it("need cover only the gas for an estimate with a price", async (t) => {
    const node = await devnode(t, "--optimism", "--hardfork", "isthmus");
    await setPrices(node);
    const call = { from: ALICE, to: RECIPIENT, gasPrice: toHex(2n * GWEI) };
    await node.rpc("hardhat_setBalance", ALICE, toHex(21_000n * 2n * GWEI - 1n));
    await assert.rejects(node.rpc("eth_estimateGas", call), /insufficient funds|allowance/i);
    await node.rpc("hardhat_setBalance", ALICE, toHex(21_000n * 2n * GWEI));
    assert.equal(Number(await node.rpc("eth_estimateGas", call)), 21_000);
  });
});

describe("an OP Stack chain", () => {
  it("charges an impersonated sender the L1 fee that its receipt shows", async (t) => {
    const node = await devnode(t, "--optimism");
    await setPrices(node);
    await node.rpc("hardhat_impersonateAccount", RECIPIENT);
    await node.rpc("hardhat_setBalance", RECIPIENT, toHex(ETHER));
    const { l1Fee, gasUsed, effectiveGasPrice } = await send(node, { from: RECIPIENT, to: BOB });
    assert.deepEqual([BigInt(l1Fee), await balance(node, RECIPIENT)], [SMALL_L1_FEE, ETHER - SMALL_L1_FEE - BigInt(gasUsed) * BigInt(effectiveGasPrice)]);
  });

  it("keeps a receipt's L1 fields when the prices change, in every method that gives receipts", async (t) => {
    const node = await devnode(t, "--optimism");
    await setPrices(node);
    const receipt = await send(node, { to: BOB, type: "0x0", gasPrice: toHex(2n * GWEI) });
    await setPrices(node, { baseFee: 1n });
    assert.equal(BigInt(receipt.l1Fee), SMALL_L1_FEE);
    assert.deepEqual([await receiptOf(node, receipt.transactionHash), ...(await node.rpc<Fields[]>("eth_getBlockReceipts", receipt.blockNumber))], [receipt, receipt]);
  });

  it("traces a transaction with its fees paid", async (t) => {
    const node = await devnode(t, "--optimism");
    await setPrices(node);
    await node.rpc("hardhat_setCode", RECIPIENT, returning("3331"));
    const before = await balance(node, ALICE);
    const { transactionHash, gasUsed } = await send(node, { to: RECIPIENT, gas: toHex(50_000), gasPrice: toHex(2n * GWEI) });
    const frame = await trace(node, transactionHash);
    assert.deepEqual([frame.output, frame.gasUsed], [word(before - 50_000n * 2n * GWEI - SMALL_L1_FEE), gasUsed]);
    const { post } = await node.rpc<any>("debug_traceTransaction", transactionHash, { tracer: "prestateTracer", tracerConfig: { diffMode: true } });
    assert.deepEqual([BigInt(post[L1_FEE_VAULT].balance), BigInt(post[ALICE].balance)], [SMALL_L1_FEE, await balance(node, ALICE)]);
  });

  it("limits the pairing precompile's input from Granite", async (t) => {
    const pairing = { to: toHex(8, { size: 20 }), data: `0x${"00".repeat(192 * 587)}` as Hex, gas: toHex(25e6) };
    assert.ok(size(pairing.data) > 112_687);
    assert.equal(await (await devnode(t, "--optimism", "--hardfork", "fjord")).rpc("eth_call", pairing, "latest"), word(1));
    await assert.rejects((await devnode(t, "--optimism", "--hardfork", "granite")).rpc("eth_call", pairing, "latest"));
  });

  it("limits the pairing precompile to 300 pairs from Karst", async (t) => {
    const pairing = (pairs: number) => ({ to: toHex(8, { size: 20 }), data: `0x${"00".repeat(192 * pairs)}`, gas: toHex(16e6) });
    const [jovian, karst] = [await devnode(t, "--hardfork", "jovian"), await devnode(t, "--hardfork", "karst")];
    assert.deepEqual([await jovian.rpc("eth_call", pairing(301), "latest"), await karst.rpc("eth_call", pairing(300), "latest")], [word(1), word(1)]);
    await assert.rejects(karst.rpc("eth_call", pairing(301), "latest"));
  });

  it("has no cap on a transaction's gas up to Jovian", async (t) => {
    assert.equal(await takesGas(await devnode(t, "--optimism", "--hardfork", "jovian"), 2 ** 24 + 1), true);
  });

  it("has Osaka's EVM and cap under Karst", async (t) => {
    const node = await devnode(t, "--hardfork", "karst");
    assert.deepEqual([await evmOf(node), await p256Price(node), await takesGas(node, 2 ** 24), await takesGas(node, 2 ** 24 + 1)], ["osaka", 6900, true, false]);
  });

  it("charges no L1 fee until the scalars are set, at L1 prices of 10 gwei", async (t) => {
    const node = await devnode(t, "--optimism");
    assert.equal((await send(node, { to: BOB })).l1Fee, "0x0");
    await setSlot(node, L1_BLOCK, 3, (2000n << 96n) | (800_000n << 64n));
    assert.equal(BigInt((await send(node, { to: BOB })).l1Fee), (100n * (16n * 2000n + 800_000n) * 10n * GWEI) / 10n ** 6n);
  });

  it("pays tips to the sequencer's vault if that is the coinbase", async (t) => {
    const node = await devnode(t, "--optimism", "--miner.coinbase", SEQUENCER_VAULT);
    await send(node, { to: BOB, maxFeePerGas: toHex(9n * GWEI), maxPriorityFeePerGas: "0x7" });
    assert.equal(await balance(node, SEQUENCER_VAULT), 7n * 21_000n);
  });

  it("refuses options that its kind cannot follow", async (t) => {
    await assert.rejects(devnode(t, "--optimism", "--hardfork", "london"), /before the merge/);
    await assert.rejects(devnode(t, "--optimism", "--hardfork", "amsterdam"), /amsterdam/);
    await assert.rejects(devnode(t, "--optimism", "--miner.extraData", "0x01"), /fee parameters/);
    await assert.rejects(devnode(t, "--chain.kind", "arbitrum", "--hardfork", "isthmus"), /another option/);
  });

  it("refuses a blob transaction", async (t) => {
    const node = await devnode(t, "--optimism");
    await assert.rejects(send(node, { to: BOB, gas: toHex(21_000), blobs: [toHex(0, { size: 131_072 })] }), /optimism has no blobs/);
  });

  for (const flags of [["--chain.kind", "optimism"], ["--network", "optimism"], ["--compat", "hardhat", "--chain-type", "op"], ["--hardfork", "fjord"]]) {
    it(`is started by ${flags.join(" ")}`, async (t) => {
      const node = await devnode(t, ...flags);
      await setPrices(node);
      assert.equal(BigInt((await send(node, { to: BOB })).l1Fee), SMALL_L1_FEE);
    });
  }
});
