import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { pad } from "viem";
import { newFolder } from "../harness/folders.ts";
import { until } from "../harness/until.ts";
import { ALICE, BOB, COUNTER, STRANGER, add, added, balance, count, height, refusal, send, toCounter } from "./chain.ts";
import { errorBody, mentions, type Fault, type Trip } from "./proxy.ts";
import { AT_FORK_BLOCK, FORK_BLOCK, forkOf, proxyTo, start, useUpstream } from "./upstream.ts";

/** `ID` in a body stands for the request's id. */
const FAULTS: Record<string, Fault> = {
  "HTTP 429": { status: 429, body: "slow down" },
  "HTTP 503": { status: 503, body: "<html>busy</html>" },
  "a rate limit in JSON": { body: errorBody(-32005, "limit exceeded") },
  "a reset": "reset",
  "a time-out": "silence",
  "an empty body": { body: "" },
  "a null result": { body: '{"jsonrpc":"2.0","id":ID,"result":null}' },
  "an empty result": { body: '{"jsonrpc":"2.0","id":ID,"result":""}' },
  "half a reply": { body: '{"jsonrpc":"2.0","id":ID,"result":"0x0' },
};
const READ = ["eth_getStorageAt", COUNTER, "0x0", "latest"] as const;

const inReplyTo = ({ calls }: Trip, fault: Fault): Fault =>
  typeof fault === "string" ? fault : { ...fault, body: fault.body.replace("ID", JSON.stringify(calls[0].id)) };

describe("a fork whose upstream fails", { timeout: 120_000 }, () => {
  const upstream = useUpstream("devnode");

  for (const transport of ["http", "ws"] as const) {
    for (const [name, fault] of Object.entries(FAULTS).filter(([name]) => transport === "http" || !name.startsWith("HTTP"))) {
      it(`tries again after ${name} over ${transport}, then fails, and remembers nothing`, async (t) => {
        const timeout = fault === "silence" ? ["--fork.timeout", "1000"] : [];
        const { node, proxy } = await forkOf(t, upstream, ["--fork.retries", "2", ...timeout], transport);
        await balance(node, COUNTER);
        let faults = 4;
        proxy.fault = (trip) => (mentions(trip, "eth_getStorageAt") && faults-- > 0 ? inReplyTo(trip, fault) : undefined);
        assert.match(await refusal(node, ...READ), /upstream.*3 tries/);
        assert.equal(faults, 1);
        assert.equal(await node.rpc(...READ), pad("0xa"));
      });
    }
  }

  it("asks again only for the part of a batch that failed", async (t) => {
    const { node, proxy } = await forkOf(t, upstream);
    proxy.trips = [];
    proxy.edit = ({ method }) => (method === "eth_getBalance" && proxy.trips.length === 1 ? { error: { code: 429, message: "busy" } } : undefined);
    assert.equal(await balance(node, STRANGER), 77n);
    assert.deepEqual(proxy.trips.at(-1)?.calls.map(({ method }) => method), ["eth_getBalance"]);
  });

  it("keeps its batches after a refusal that was not for their size", async (t) => {
    const { node, proxy } = await forkOf(t, upstream);
    proxy.fault = () => ({ status: 401, body: "the key has expired" });
    assert.match(await refusal(node, "eth_getBalance", STRANGER, "latest"), /401/);
    proxy.fault = undefined;
    proxy.trips = [];
    assert.equal(await balance(node, STRANGER), 77n);
    assert.deepEqual(proxy.trips.map(({ isBatch }) => isBatch), [true]);
  });

  it("spends no try on a WebSocket that upstream closed while it was idle", async (t) => {
    const { node, proxy } = await forkOf(t, upstream, ["--fork.retries", "0"], "ws");
    // Each round is a race between the next request and the thread that reads the socket.
    for (let slot = 1; slot <= 50; slot++) {
      await proxy.closeSockets();
      assert.equal(await node.rpc("eth_getStorageAt", COUNTER, slot, "latest"), pad("0x0"));
    }
  });

  it("gives a new URL no longer than --fork.timeout", { timeout: 15_000 }, async (t) => {
    const { node } = await forkOf(t, upstream, ["--fork.timeout", "400"]);
    const silent = await proxyTo(t, upstream.node);
    silent.fault = () => "silence";
    assert.match(await refusal(node, "anvil_setRpcUrl", silent.http), /upstream.*2 tries/);
  });

  it("fails each kind of read, and does not answer as if nothing were there", async (t) => {
    const { node, proxy } = await forkOf(t, upstream, ["--fork.retries", "1"]);
    proxy.fault = () => "reset";
    const { blockHash, transactionHash } = upstream.addTwo;
    const requests: [string, ...unknown[]][] = [
      ["eth_getBalance", STRANGER, "latest"],
      ["eth_getCode", COUNTER, "latest"],
      ["eth_call", toCounter("count"), "latest"],
      ["eth_estimateGas", toCounter("add", 1n)],
      ["eth_getBlockByNumber", "0x2", false],
      ["eth_getBlockByHash", blockHash, false],
      ["eth_getTransactionByHash", transactionHash],
      ["eth_getTransactionReceipt", transactionHash],
      ["eth_getLogs", { fromBlock: "0x0" }],
      ["debug_traceTransaction", transactionHash],
    ];
    for (const request of requests) assert.match(await refusal(node, ...request), /upstream/, request[0]);
    proxy.fault = undefined;
    for (const request of requests) assert.notEqual(await node.rpc(...request), null, request[0]);
    assert.deepEqual([await balance(node, STRANGER), await count(node), await added(node)], [77n, 10, [2, 3]]);
  });

  it("changes nothing when a send or a cheat fails, here or in the cache", async (t) => {
    const cache = ["--fork.cacheDir", newFolder()];
    const { node, proxy } = await forkOf(t, upstream, cache);
    const funds = await balance(node, ALICE);
    proxy.fault = (trip) => (mentions(trip, STRANGER) || (mentions(trip, COUNTER) && mentions(trip, "eth_getStorageAt")) ? "reset" : undefined);
    assert.match(await refusal(node, "eth_sendTransaction", { from: ALICE, gas: "0x30000", ...toCounter("add", 1n) }), /upstream/);
    assert.match(await refusal(node, "anvil_setNonce", STRANGER, "0x9"), /upstream/);
    proxy.fault = undefined;
    assert.deepEqual([await height(node), await balance(node, ALICE), await count(node)], [FORK_BLOCK, funds, 10]);
    assert.deepEqual(await node.rpc("txpool_status"), { pending: "0x0", queued: "0x0" });
    assert.equal(await node.rpc("eth_getTransactionCount", STRANGER, "latest"), "0x0");
    await add(node, 1n);
    assert.equal(await count(node), 11);
    const next = await start(t, "--fork.offline", ...cache);
    assert.deepEqual([await count(next), await balance(next, STRANGER)], [10, 77n]);
  });

  it("keeps a pooled transaction when mining it fails", async (t) => {
    const { node, proxy } = await forkOf(t, upstream, ["--no-mining"]);
    proxy.fault = (trip) => (mentions(trip, COUNTER) ? "reset" : undefined);
    await node.rpc("eth_sendTransaction", { from: ALICE, gas: "0x30000", ...toCounter("add", 1n) });
    assert.match(await refusal(node, "evm_mine"), /upstream/);
    assert.equal(await height(node), FORK_BLOCK);
    proxy.fault = undefined;
    await node.rpc("evm_mine");
    assert.equal(await count(node), 11);
  });

  it("does not start if upstream stays down", async (t) => {
    const proxy = await proxyTo(t, upstream.node);
    proxy.fault = () => FAULTS["HTTP 503"];
    await assert.rejects(start(t, "--fork.url", proxy.http, ...AT_FORK_BLOCK), /upstream.*503/);
  });

  const SLOW: Record<string, [string, ...unknown[]]> = {
    read: ["eth_getBalance", STRANGER, "latest"],
    send: ["eth_sendTransaction", { from: BOB, to: STRANGER, value: "0x1", gas: "0x5208" }],
    cheat: ["anvil_setNonce", STRANGER, "0x9"],
  };
  for (const transport of ["http", "ws"] as const) {
    for (const [kind, request] of Object.entries(SLOW)) {
      it(`serves other reads and writes while a ${kind} waits over ${transport}`, { timeout: 15_000 }, async (t) => {
        const { node, proxy } = await forkOf(t, upstream, [], transport);
        const release = proxy.hold(STRANGER);
        let isAnswered = false;
        const slow = node.reply(...request).finally(() => (isAnswered = true));
        await until(() => proxy.about(STRANGER).length);
        assert.equal(await count(node), 10);
        await add(node, 1n);
        await send(node, { to: BOB, value: "0x1" });
        await node.rpc("evm_mine");
        assert.deepEqual([await count(node), await height(node), isAnswered], [11, FORK_BLOCK + 3, false]);
        release();
        assert.equal((await slow).error, undefined);
        assert.deepEqual([await count(node), await balance(node, STRANGER)], [11, kind === "send" ? 78n : 77n]);
      });
    }
  }
});
