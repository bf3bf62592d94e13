import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { pad } from "viem";
import { contentsOf, newFolder } from "../harness/folders.ts";
import type { RunningNode } from "../harness/node.ts";
import { ALICE, COUNTER, STRANGER, add, added, balance, count, height, refusal } from "./chain.ts";
import { AT_FORK_BLOCK, CHAIN_ID, FORK_BLOCK, forkOf, proxyTo, start, useUpstream } from "./upstream.ts";

const BEACON_ROOTS = "0x000f3df6d732807ef1319fb7b8bb8522d0beac02";

describe("a fork's cache", () => {
  const upstream = useUpstream("Anvil");
  const newCache = () => ["--fork.cacheDir", newFolder()];

  async function work(node: RunningNode) {
    const { transactionHash } = upstream.addTwo;
    await add(node, 1n);
    assert.deepEqual([await count(node), await count(node, 2), await added(node)], [11, 7, [2, 3, 1]]);
    assert.deepEqual(await node.rpc("eth_getTransactionReceipt", transactionHash), upstream.addTwo);
    assert.equal((await node.rpc<any>("debug_traceTransaction", transactionHash, { tracer: "callTracer" })).output, pad("0x7"));
  }

  it("spares a second node all but finding the fork block", async (t) => {
    const cache = newCache();
    await work((await forkOf(t, upstream, cache)).node);
    const { node, proxy } = await forkOf(t, upstream, cache);
    await work(node);
    assert.deepEqual(proxy.calls.map(({ method }) => method).filter((it) => !/chainId|blockNumber/.test(it)), ["eth_getBlockByNumber"]);
  });

  it("runs the same work offline, and names what is missing", async (t) => {
    const cache = newCache();
    await work((await forkOf(t, upstream, cache)).node);
    const node = await start(t, "--fork.offline", ...cache, ...AT_FORK_BLOCK);
    await work(node);
    assert.equal(Number(await node.rpc("eth_chainId")), CHAIN_ID);
    assert.match(await refusal(node, "eth_getBalance", STRANGER, "latest"), new RegExp(`offline.*${STRANGER}`));
  });

  it("has null offline for the hashes that were unknown or too late online, and only for those", async (t) => {
    const cache = newCache();
    const { transactionHash, blockHash } = upstream.later;
    const find = (node: RunningNode) =>
      Promise.all([
        ...[pad("0xdead"), transactionHash].flatMap((hash) => [node.rpc("eth_getTransactionReceipt", hash), node.rpc("eth_getTransactionByHash", hash)]),
        ...[pad("0xdead"), blockHash].map((hash) => node.rpc("eth_getBlockByHash", hash, false)),
      ]);
    assert.deepEqual(await find((await forkOf(t, upstream, cache)).node), Array(6).fill(null));
    const node = await start(t, "--fork.offline", ...cache);
    assert.deepEqual(await find(node), Array(6).fill(null));
    assert.match(await refusal(node, "eth_getTransactionReceipt", upstream.addTwo.transactionHash), /offline/);
  });

  it("has no receipt offline for a transaction that waits, was dropped or was reverted, though its hash is new in each run", async (t) => {
    const cache = [...newCache(), "--no-mining"];
    for (const [value, begin] of [async () => (await forkOf(t, upstream, cache)).node, () => start(t, "--fork.offline", ...cache)].entries()) {
      const node = await begin();
      const pay = (gas: string) => node.rpc("eth_sendTransaction", { from: ALICE, to: STRANGER, value, gas });
      const dropped = await pay("0x5208");
      assert.equal(await node.rpc("eth_getTransactionReceipt", dropped), null);
      await node.rpc("anvil_dropTransaction", dropped);
      const snapshot = await node.rpc("evm_snapshot");
      const reverted = await pay("0x5209");
      await node.rpc("evm_mine");
      await node.rpc("evm_revert", snapshot);
      for (const hash of [dropped, reverted]) assert.equal(await node.rpc("eth_getTransactionReceipt", hash), null);
    }
  });

  it("serves offline what a provider without block hashes gave, and a fork at a negative number", async (t) => {
    const flags = [...newCache(), "--fork-block-number=-1"];
    const proxy = await proxyTo(t, upstream.node);
    proxy.refuse = ({ params }) => (Object(params.at(-1)).blockHash ? { error: { code: -32602, message: "invalid parameters" } } : undefined);
    await work(await start(t, "--fork.url", proxy.http, ...flags));
    await work(await start(t, "--fork.offline", ...flags));
  });

  it("mines offline at other times and heights, though each block writes to new slots of the system contracts", async (t) => {
    const [cache, withSystemContracts] = [newCache(), await start(t)];
    await withSystemContracts.rpc("evm_mine");
    assert.notEqual(await withSystemContracts.rpc("eth_getCode", BEACON_ROOTS, "latest"), "0x");
    await (await start(t, "--fork.url", withSystemContracts.http, ...cache)).rpc("evm_mine");
    const node = await start(t, "--fork.offline", ...cache);
    await node.rpc("evm_increaseTime", 1000);
    for (let block = 0; block < 3; block++) await node.rpc("evm_mine");
    assert.equal(await height(node), 4);
  });

  it("asks nothing offline, even with a URL", async (t) => {
    const cache = newCache();
    await count((await forkOf(t, upstream, cache)).node);
    const { node, proxy } = await forkOf(t, upstream, [...cache, "--fork.offline"]);
    assert.equal(await count(node), 10);
    await refusal(node, "eth_getBalance", STRANGER, "latest");
    assert.deepEqual(proxy.trips, []);
  });

  it("says so when it has no fork to run offline, or several", async (t) => {
    const cache = newCache();
    await assert.rejects(start(t, "--fork.offline", ...cache, ...AT_FORK_BLOCK), /no cache.*block 5/);
    for (const block of [2, 3]) await count(await start(t, "--fork.url", `${upstream.node.http}@${block}`, ...cache));
    await assert.rejects(start(t, "--fork.offline", ...cache), /several forks/);
    assert.equal(await count(await start(t, "--fork.offline", "--fork.blockNumber", "2", ...cache)), 7);
  });

  it("holds nothing of the local chain", async (t) => {
    const cache = newCache();
    const { node } = await forkOf(t, upstream, cache);
    await node.rpc("anvil_setStorageAt", COUNTER, "0x0", pad("0xc0ffee0000"));
    const { transactionHash, blockHash } = await add(node, 1n);
    await node.stop();
    assert.deepEqual(readdirSync(cache[1]), [`${CHAIN_ID}-${FORK_BLOCK}-${upstream.payment.blockHash}.v1`]);
    assert.doesNotMatch(contentsOf(cache[1]), new RegExp(`c0ffee000|${transactionHash}|${blockHash}`));
    assert.equal(await count((await forkOf(t, upstream, cache)).node), 10);
  });

  it("is not used for another block of the same number", async (t) => {
    const cache = newCache();
    assert.equal(await balance((await forkOf(t, upstream, cache)).node, STRANGER), 77n);
    const proxy = await proxyTo(t, upstream.node);
    proxy.edit = ({ method, params }, reply) => {
      if (method === "eth_getBlockByNumber") Object.assign(reply.result as object, { hash: pad("0x1") });
      if (method === "eth_getBalance") return { result: "0x1" };
      if (Object(params.at(-1)).blockHash) return upstream.node.reply(method, ...params.slice(0, -1), "0x5");
    };
    assert.equal(await balance(await start(t, "--fork.url", proxy.http, ...AT_FORK_BLOCK, ...cache), STRANGER), 1n);
  });

  it("is not believed where it is damaged", async (t) => {
    const cache = newCache();
    await balance((await forkOf(t, upstream, cache)).node, STRANGER);
    const file = join(cache[1], readdirSync(cache[1])[0]);
    const whole = readFileSync(file, "utf8");
    assert.match(whole, /"0x4d"/);
    writeFileSync(file, whole.replace('"0x4d"', '"0x4e"').slice(0, -3));
    assert.equal(await balance((await forkOf(t, upstream, cache)).node, STRANGER), 77n);
  });

  it("obeys --fork.disableCache and --fork.deleteCache", async (t) => {
    const cache = newCache();
    await count((await forkOf(t, upstream, [...cache, "--fork.disableCache"])).node);
    assert.deepEqual(readdirSync(cache[1]), []);
    await count((await forkOf(t, upstream, cache)).node);
    const { node, proxy } = await forkOf(t, upstream, [...cache, "--fork.deleteCache"]);
    assert.equal(await count(node), 10);
    assert.notDeepEqual(proxy.about(COUNTER), []);
  });
});
