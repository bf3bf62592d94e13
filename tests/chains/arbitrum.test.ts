// Layouts and formulas are those of Nitro: arbos/ and precompiles/.
import assert from "node:assert/strict";
import { describe, it, type TestContext } from "node:test";
import { concat, encodeErrorResult, encodePacked, keccak256, pad, parseAbi, slice, toHex, type Hex } from "viem";
import { calldata, read, readNumber } from "./contracts.ts";
import { ALICE, BOB, ETHER, GWEI, address, balance, latest, mine, send, word } from "./nodes.ts";
import { evmOf, p256Price, returning, run, takesGas, trace, traceBlock } from "./probes.ts";
import { HEADER, Upstream, forkOf, type Chain } from "./upstream.ts";

const [ONE, NOVA, SEPOLIA] = [42_161, 42_170, 421_614];
const [L2_NUMBER, L1_NUMBER, BASE_FEE] = [400_000_000, 23_700_000n, GWEI / 50n];
const [ARB_SYS, ARB_GAS_INFO, ARB_RETRYABLE_TX, ARBOS] = (["0x64", "0x6c", "0x6e", "0x0a4b05"] as const).map((low) => pad(low, { size: 20 }));
const ARBOS_STATE = "0xa4b05fffffffffffffffffffffffffffffffffff";

/** The `mixHash` holds the count of messages to L1, the L1 block number and the ArbOS version. */
function arbitrum(version: number, id = ONE): Chain {
  const mixHash = encodePacked(["uint64", "uint64", "uint64", "uint64"], [5n, L1_NUMBER, BigInt(version), 0n]);
  const own = { l1BlockNumber: toHex(L1_NUMBER), sendCount: "0x5", sendRoot: word(9), extraData: word(9), mixHash };
  const header = { ...HEADER.london, ...own, difficulty: "0x1", gasLimit: toHex(2 ** 50), baseFeePerGas: toHex(BASE_FEE) };
  return { id, number: L2_NUMBER, header };
}

const [L1_PRICING, L2_PRICING, BLOCK_HASHES] = [0, 1, 6];

/** ArbOS hashes all but the last byte of an offset with the key of its part of the state. */
function slotOf(part: number, offset: number): Hex {
  const page = keccak256(concat([keccak256(toHex(part, { size: 1 })), slice(word(offset), 0, 31)]));
  return concat([slice(page, 0, 31), slice(word(offset), 31)]);
}

/** An upstream whose ArbOS state has `entries`, and whose precompiles have the code 0xfe as on the real chain. */
async function withState(t: TestContext, entries: [part: number, offset: number, value: bigint][] = []): Promise<Upstream> {
  const upstream = await Upstream.start(t, arbitrum(40));
  for (const [part, offset, value] of entries) await upstream.node.rpc("anvil_setStorageAt", ARBOS_STATE, slotOf(part, offset), word(value));
  for (const precompile of [ARB_SYS, ARB_GAS_INFO, ARB_RETRYABLE_TX]) await upstream.node.rpc("anvil_setCode", precompile, "0xfe");
  await upstream.node.rpc("anvil_setNonce", ARBOS_STATE, "0x1");
  await mine(upstream.node);
  return upstream;
}

describe("a fork of Arbitrum", () => {
  const CASES: [number, number, string, number][] = [
    [ONE, 10, "london", 0],
    [ONE, 11, "shanghai", 0],
    [ONE, 20, "cancun", 0],
    [NOVA, 32, "cancun", 3450],
    [SEPOLIA, 51, "osaka", 6900],
  ];
  for (const [id, version, hardfork, price] of CASES) {
    it(`runs ${hardfork} under ArbOS ${version} of chain ${id}, with P256VERIFY at ${price} gas`, async (t) => {
      const node = await forkOf(t, arbitrum(version, id));
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, price]);
      await send(node, { to: BOB });
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, price]);
    });
  }

  it("gives the L1 block for NUMBER and 1 for opcode 0x44, and counts L2 blocks over RPC", async (t) => {
    const node = await forkOf(t, arbitrum(40));
    assert.deepEqual([await run(node, "43"), await run(node, "44")], [L1_NUMBER, 1n]);
    const block = await mine(node);
    assert.equal(Number(block.number), L2_NUMBER + 1);
    assert.deepEqual([await run(node, "43"), await run(node, "44")], [BigInt(block.l1BlockNumber), 1n]);
    assert.ok(BigInt(block.l1BlockNumber) - L1_NUMBER <= 1n && BigInt(block.l1BlockNumber) >= L1_NUMBER, block.l1BlockNumber);
  });

  it("takes BLOCKHASH's argument for an L1 block number", async (t) => {
    const node = await (await withState(t, [[BLOCK_HASHES, 0, L1_NUMBER], [BLOCK_HASHES, 1 + Number((L1_NUMBER - 1n) % 256n), 0xfeedn]])).fork();
    assert.deepEqual([await run(node, "6001430340"), await run(node, "4340")], [0xfeedn, 0n]);
  });

  it("has no cap on a transaction's gas under Osaka", async (t) => {
    assert.equal(await takesGas(await forkOf(t, arbitrum(51)), 100e6), true);
  });

  it("keeps the base fee through empty blocks", async (t) => {
    const node = await forkOf(t, arbitrum(40));
    await node.rpc("anvil_mine", "0x5");
    assert.equal(BigInt((await latest(node)).baseFeePerGas), BASE_FEE);
  });

  it("sends a transaction that states no gas, and charges what its receipt says", async (t) => {
    const node = await forkOf(t, arbitrum(40), "--compat", "anvil");
    const before = await balance(node, ALICE);
    const { gasUsed, effectiveGasPrice } = await send(node, { to: BOB });
    assert.equal(before - (await balance(node, ALICE)), BigInt(gasUsed) * BigInt(effectiveGasPrice));
  });

  it("is chosen for another chain id by --chain.kind", async (t) => {
    const node = await forkOf(t, arbitrum(32, 987_654), "--chain.kind", "arbitrum");
    assert.deepEqual([await run(node, "43"), await readNumber(node, ARB_SYS, "arbChainID()")], [L1_NUMBER, 987_654n]);
  });
});

describe("ArbSys", () => {
  it("gives the L2 block's number and hashes, the chain id and the version", async (t) => {
    const node = await (await withState(t)).fork();
    const [forked, first, second] = [await latest(node), await mine(node), await mine(node)];
    const ask = (signature: string, ...args: unknown[]) => readNumber(node, ARB_SYS, signature, ...args);
    assert.deepEqual([await ask("arbBlockNumber()"), await ask("arbChainID()"), await ask("arbOSVersion()")], [BigInt(second.number), BigInt(ONE), 95n]);
    for (const { number, hash } of [forked, first]) assert.equal(await ask("arbBlockHash(uint256)", number), BigInt(hash));

    const current = BigInt(second.number);
    for (const number of [current, current - 257n]) {
      const data = encodeErrorResult({ abi: parseAbi(["error InvalidBlockNumber(uint256, uint256)"]), args: [number, current] });
      await assert.rejects(ask("arbBlockHash(uint256)", number), { data });
    }
  });

  it("aliases an L1 address, modulo 2^160", async (t) => {
    const node = await (await withState(t)).fork();
    const alias = await readNumber(node, ARB_SYS, "mapL1SenderContractAddressToL2Alias(address,address)", address("ff"), BOB);
    assert.deepEqual([alias, await readNumber(node, ARB_SYS, "wasMyCallersAddressAliased()")], [0x1111000000000000000000000000000000001110n, 0n]);
  });

  it("answers a contract in a mined transaction, and in its trace", async (t) => {
    const node = await (await withState(t)).fork();
    // Calls arbBlockNumber(), and stores the answer in slot 0.
    await node.rpc("anvil_setCode", address("b1"), `0x63${calldata("arbBlockNumber()").slice(2)}600052602060006004601c60645afa5060005160005500`);
    const { blockNumber, transactionHash, gasUsed } = await send(node, { to: address("b1") });
    assert.equal(await node.rpc("eth_getStorageAt", address("b1"), "0x0", "latest"), pad(blockNumber));
    assert.equal((await trace(node, transactionHash)).gasUsed, gasUsed);
  });

  it("fails a call that it does not know", async (t) => {
    await assert.rejects(read(await (await withState(t)).fork(), ARB_SYS, "noSuchFunction()"), /revert/);
  });
});

describe("ArbGasInfo", () => {
  it("gives the prices that ArbOS's state has", async (t) => {
    const [l1Price, minimum] = [3n * GWEI, GWEI / 100n];
    const upstream = await withState(t, [[L1_PRICING, 7, l1Price], [L2_PRICING, 0, 7_000_000n], [L2_PRICING, 1, 32_000_000n], [L2_PRICING, 3, minimum]]);
    const node = await upstream.fork();
    const numbers = (name: string, count: number) => read(node, ARB_GAS_INFO, `${name}() returns (${Array(count).fill("uint256")})`);
    const [perByte, perTransaction] = [16n * l1Price, 140n * 16n * l1Price];
    for (const block of ["the fork block", "a new block"]) {
      assert.deepEqual(await numbers("getPricesInWei", 6), [perTransaction, perByte, 20_000n * BASE_FEE, minimum, BASE_FEE - minimum, BASE_FEE], block);
      assert.deepEqual(await numbers("getPricesInArbGas", 3), [perTransaction / BASE_FEE, perByte / BASE_FEE, 20_000n], block);
      assert.deepEqual(await numbers("getGasAccountingParams", 3), [7_000_000n, 32_000_000n, 32_000_000n], block);
      assert.deepEqual([await numbers("getL1BaseFeeEstimate", 1), await numbers("getMinimumGasPrice", 1), await numbers("getCurrentTxL1GasFees", 1)], [l1Price, minimum, 0n], block);
      await mine(node);
    }
  });
});

describe("Arbitrum's own transactions in an old block", () => {
  const [ALIASED, PAYEE, OBSERVER] = [address("a1"), address("a2"), address("b1")];
  const INTERNAL = { type: "0x6a", from: ARBOS, to: ARBOS, input: `0x6bf6a42d${"00".repeat(128)}` };
  const call = { from: ALIASED, to: PAYEE, gas: toHex(100_000), gasPrice: toHex(BASE_FEE), maxFeePerGas: toHex(BASE_FEE) };
  const depositTo = (to: Hex, value: bigint) => ({ type: "0x64", from: address("a0"), to, value: toHex(value), requestId: word(1) });
  const submission = {
    ...call,
    ...{ type: "0x69", to: ARB_RETRYABLE_TX, requestId: word(2), l1BaseFee: "0x1", depositValue: toHex(ETHER), maxSubmissionFee: toHex(1400) },
    ...{ retryTo: PAYEE, retryValue: "0x9", retryData: "0x", beneficiary: BOB, refundTo: BOB },
  };
  const retry = { ...call, type: "0x68", value: "0x9", ticketId: word(3), refundTo: BOB, maxRefund: toHex(ETHER), submissionFeeRefund: toHex(1400) };

  const CASES: [string, Record<string, unknown>[], bigint][] = [
    ["the internal one alone", [], 0n],
    ["a deposit", [depositTo(PAYEE, 5n)], 5n],
    ["an unsigned call that a deposit pays for", [depositTo(ALIASED, ETHER), { ...call, type: "0x65", value: "0x7" }], 7n],
    ["a contract's call that a deposit pays for", [depositTo(ALIASED, ETHER), { ...call, type: "0x66", value: "0x8", requestId: word(2) }], 8n],
    ["a retryable ticket and its redemption", [submission, retry], 9n],
  ];
  for (const [name, transactions, paid] of CASES) {
    it(`are shown, and a later transaction sees what they did: ${name}`, async (t) => {
      const upstream = await withState(t);
      await upstream.node.rpc("anvil_setCode", OBSERVER, returning(`73${PAYEE.slice(2)}31`));
      await mine(upstream.node);
      const receipt = await send(upstream.node, { to: OBSERVER });
      const own = [INTERNAL, ...transactions].map((fields) => ({ ...fields, chainId: toHex(ONE) }));
      const hashes = upstream.surround(receipt, own);
      const node = await upstream.fork();

      const block = await node.rpc<any>("eth_getBlockByNumber", receipt.blockNumber, true);
      own.forEach((fields, index) => assert.deepEqual(block.transactions[index], { ...block.transactions[index], ...fields }));
      assert.equal((await trace(node, receipt.transactionHash)).output, word(paid));
      const traces = await traceBlock(node, receipt.blockNumber);
      assert.deepEqual(traces.map(({ txHash }) => txHash), hashes);
      // A ticket's submission is not modelled, and its trace says so.
      for (const [index, { result }] of traces.entries()) {
        if (block.transactions[index].type === submission.type) assert.match(result.revertReason!, /devnode does not model/);
        else assert.equal(result.error, undefined);
      }
    });
  }
});

it("code that a test puts at an address of ArbOS runs in its place", async (t) => {
  const node = await forkOf(t, arbitrum(40));
  for (const to of [ARB_SYS, ARB_RETRYABLE_TX]) {
    await node.rpc("anvil_setCode", to, returning("602a"));
    assert.equal(await node.rpc("eth_call", { to, data: "0xa3b1b31d" }, "latest"), word(42));
  }
});
