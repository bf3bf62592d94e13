import assert from "node:assert/strict";
import { before, describe, it } from "node:test";
import { toHex } from "viem";
import { height } from "./chain.ts";
import { limitBatches } from "./limits.ts";
import { PROVIDERS, providersWith, type BatchLimit } from "./providers.ts";
import { errorBody, mentions, type Call, type Fault, type FaultyProxy } from "./proxy.ts";
import { READERS, assertReads, installReaders } from "./readers.ts";
import { coldFork, proxyTo, start, useUpstream } from "./upstream.ts";

const largest = ({ trips }: FaultyProxy) => Math.max(...trips.map(({ calls }) => calls.length));

describe("a provider's limit on batches", () => {
  const upstream = useUpstream("Anvil");
  /** Has the same slots as the latest block, and a fork has to fetch them again. */
  let earlier: string;
  before(async () => {
    await installReaders(upstream.node);
    earlier = toHex(await height(upstream.node));
    await upstream.node.rpc("evm_mine");
  });

  const LIMITS: [string, BatchLimit, "http" | "ws"][] = [
    ...providersWith("batch").map(([name, limit]): [string, BatchLimit, "http"] => [name, limit, "http"]),
    ["geth over WebSocket", PROVIDERS.geth.batch!, "ws"],
    ["Base over WebSocket, where the error has no id", PROVIDERS.Base.batch!, "ws"],
  ];
  for (const [name, limit, transport] of LIMITS) {
    it(`is learned from ${name}, and kept to in batches`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node, [], transport);
      const hits = limitBatches(proxy, limit);
      await assertReads(node, "independent");
      assert.ok(hits.count > 0);
      proxy.trips = [];
      await assertReads(node, "independent", earlier);
      assert.ok(largest(proxy) > 1 && largest(proxy) <= limit.most, `batches of ${largest(proxy)} under a limit of ${limit.most}`);
    });
  }

  const UNEXPLAINED: [string, number, Fault][] = [
    ["HTTP 400 and plain text", 10, { status: 400, body: "Bad Request" }],
    ["HTTP 413 and no body", 10, { status: 413, body: "" }],
    ["HTTP 500 and no reason", 10, { status: 500, body: "Internal Server Error" }],
    ["one error that does not name batches", 10, { body: errorBody(-32600, "invalid request") }],
    ["an internal error under HTTP 200", 10, { body: errorBody(-32603, "Internal error") }],
    ["a refusal of every batch", 0, { body: errorBody(-32600, "batches are not supported") }],
  ];
  for (const [signal, most, fault] of UNEXPLAINED) {
    it(`is learned from ${signal}`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node);
      proxy.fault = ({ isBatch, calls }) => (isBatch && calls.length > most ? fault : undefined);
      await assertReads(node, "independent");
      proxy.trips = [];
      await assertReads(node, "independent", earlier);
      assert.ok(largest(proxy) <= Math.max(most, 1), `batches of ${largest(proxy)}`);
    });
  }

  it("is learned from HTTP 400 with an error for each call that does not name batches", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    const refuseEach = (calls: Call[]) => calls.map(({ id }) => ({ jsonrpc: "2.0", id, error: { code: -32600, message: "invalid request" } }));
    proxy.fault = ({ calls }) => (calls.length > 10 ? { status: 400, body: JSON.stringify(refuseEach(calls)) } : undefined);
    await assertReads(node, "independent");
  });

  const REFUSALS: Record<string, Fault> = {
    "a used-up quota": { status: 429, body: errorBody(429, "Monthly capacity limit exceeded") },
    "a refused key": { body: errorBody(-32000, "Unauthorized") },
    "HTTP 403": { status: 403, body: "Forbidden" },
  };
  for (const [cause, fault] of Object.entries(REFUSALS)) {
    it(`is not sought anew for each request after ${cause}`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node, ["--fork.prefetch", "false"]);
      await node.rpc("eth_getCode", READERS.independent.to, "latest");
      proxy.trips = [];
      proxy.fault = (trip) => (mentions(trip, "eth_getStorageAt") ? fault : undefined);
      await assert.rejects(assertReads(node, "independent"), /upstream/);
      assert.ok(proxy.trips.length < 50, `${proxy.trips.length} messages`);
    });
  }

  it("is met at the start too", async (t) => {
    const proxy = await proxyTo(t, upstream.node);
    limitBatches(proxy, PROVIDERS.dRPC.batch!);
    await assertReads(await start(t, "--fork.url", proxy.http), "independent");
  });

  it("is not inferred from one outage", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    let outages = 1;
    proxy.fault = ({ calls }) => (calls.length > 20 && outages-- > 0 ? { status: 503, body: "Service Unavailable" } : undefined);
    await assertReads(node, "independent");
    proxy.trips = [];
    await assertReads(node, "independent", earlier);
    assert.ok(largest(proxy) > 50, `batches of ${largest(proxy)}`);
  });

  it("is not inferred from a longer outage under HTTP 200", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    let outages = 4;
    proxy.fault = ({ calls }) => (calls.length > 1 && outages-- > 0 ? { body: errorBody(-32000, "temporarily unavailable") } : undefined);
    await assertReads(node, "independent");
    assert.ok(proxy.trips.at(-1)!.calls.length > 50);
  });

  for (const size of [1, 7]) {
    it(`is set by --fork.batchSize ${size}, from the first message on`, async (t) => {
      const proxy = await proxyTo(t, upstream.node);
      await assertReads(await start(t, "--fork.url", proxy.http, "--fork.batchSize", String(size)), "independent");
      assert.deepEqual([largest(proxy), proxy.trips.some(({ isBatch }) => isBatch)], [size, size > 1]);
    });
  }
});
