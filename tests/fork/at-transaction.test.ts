// `anvil --help` describes --fork-transaction-hash as the state after that transaction has been applied.
import assert from "node:assert/strict";
import { before, describe, it } from "node:test";
import { pad } from "viem";
import { newFolder } from "../harness/folders.ts";
import type { Hex } from "../harness/contracts.ts";
import { ALICE, add, added, balance, count, height, sendAsOneBlock, toCounter } from "./chain.ts";
import { coldFork, start, useUpstream } from "./upstream.ts";

const BLOCK = 8;
const COINBASE = `0x${"5b".repeat(20)}`;
const STAMP = `0x${"5c".repeat(20)}`;
/** Stores TIMESTAMP, NUMBER, BASEFEE, COINBASE and PREVRANDAO in slots 0 to 4. */
const STAMP_CODE = "0x425f5543600155486002554160035544600455";

describe("a fork at a transaction", () => {
  const upstream = useUpstream("Anvil");
  /** The count is 110 before these. They add 1, stamp the block's values, add 2 and add 4. */
  let hashes: Hex[];
  before(async () => {
    const { node } = upstream;
    await node.rpc("anvil_setCode", STAMP, STAMP_CODE);
    await node.rpc("evm_mine");
    await node.rpc("anvil_setCoinbase", COINBASE);
    await node.rpc("evm_increaseTime", 5000);
    hashes = await sendAsOneBlock(node, [toCounter("add", 1n), { to: STAMP }, toCounter("add", 2n), toCounter("add", 4n)]);
    await add(node, 8n);
  });

  for (const [index, expected] of [[0, 111], [2, 113], [3, 117]]) {
    it(`has the block's transactions up to number ${index}, and no later ones`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node, ["--fork-transaction-hash", hashes[index]]);
      proxy.refused = /^(debug|trace)_/;
      assert.deepEqual([await height(node), await count(node), await count(node, BLOCK - 1)], [BLOCK, expected, 110]);
      assert.deepEqual((await node.rpc<any>("eth_getBlockByNumber", "latest", false)).transactions, hashes.slice(0, index + 1));
      for (const [at, hash] of hashes.entries()) {
        const [ours, theirs] = [await node.rpc<any>("eth_getTransactionReceipt", hash), await upstream.node.rpc<any>("eth_getTransactionReceipt", hash)];
        assert.equal(ours?.gasUsed, at <= index ? theirs.gasUsed : undefined);
      }
      assert.equal(Number(await node.rpc("eth_getTransactionCount", ALICE, "latest")), 7 + index);
    });
  }

  it("runs them with the time, fees and other values of upstream's block", async (t) => {
    const { node } = await coldFork(t, upstream.node, ["--fork.transactionHash", hashes[3]]);
    for (const slot of ["0x0", "0x1", "0x2", "0x3", "0x4"]) {
      assert.equal(await node.rpc("eth_getStorageAt", STAMP, slot, "latest"), await upstream.node.rpc("eth_getStorageAt", STAMP, slot, "latest"), slot);
    }
    assert.equal(await balance(node, COINBASE), await balance(upstream.node, COINBASE, BLOCK));
  });

  it("traces them, mines on, and starts again offline", async (t) => {
    const flags = ["--fork.transactionHash", hashes[2], "--fork.cacheDir", newFolder()];
    for (const begin of [async () => (await coldFork(t, upstream.node, flags)).node, () => start(t, "--fork.offline", ...flags)]) {
      const node = await begin();
      assert.equal(Number((await node.rpc<any>("debug_traceTransaction", hashes[2], { tracer: "callTracer" })).output), 113);
      await add(node, 50n);
      assert.deepEqual([await height(node), await count(node), await added(node)], [BLOCK + 1, 163, [2, 3, 100, 1, 2, 50]]);
    }
  });

  it("is refused for a hash that upstream does not know, or beside a block number", async (t) => {
    const url = ["--fork-url", upstream.node.http];
    await assert.rejects(start(t, ...url, "--fork-transaction-hash", pad("0xdead")), new RegExp(pad("0xdead")));
    await assert.rejects(start(t, ...url, "--fork-transaction-hash", hashes[0], "--fork-block-number", "2"), /block.?number/i);
  });
});
