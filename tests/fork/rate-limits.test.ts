import assert from "node:assert/strict";
import { before, describe, it } from "node:test";
import { STRANGER, balance, refusal } from "./chain.ts";
import { limitRate } from "./limits.ts";
import { PROVIDERS, providersWith } from "./providers.ts";
import { asFault, type Fault } from "./proxy.ts";
import { READERS, SLOTS, assertReads, installReaders } from "./readers.ts";
import { coldFork, useUpstream } from "./upstream.ts";

// These tests mostly wait, so they run side by side.
describe("a provider's rate limit", { concurrency: 6, timeout: 120_000 }, () => {
  const upstream = useUpstream("Anvil");
  before(() => installReaders(upstream.node));

  for (const [name, limit] of providersWith("rate")) {
    it(`slows a call through ${name}, and does not fail it`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node, ["--fork.retryBackoff", "50"]);
      const hits = limitRate(proxy, limit);
      await assertReads(node, "independent");
      assert.ok(hits.count > 0);
      assert.ok(proxy.calls.length <= 10 * SLOTS, `${proxy.calls.length} calls for ${SLOTS} slots`);
    });
  }

  it("fails none of many clients that share it over WebSocket", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node, ["--fork.retryBackoff", "50"], "ws");
    limitRate(proxy, PROVIDERS.Alchemy.rate!);
    const read = (slot: number) => node.rpc("eth_getStorageAt", READERS.independent.to, slot, "latest");
    const slots = Array.from({ length: SLOTS }, (_, slot) => slot);
    assert.deepEqual((await Promise.all(slots.map(read))).map(Number), slots.map((slot) => slot + 1));
  });

  const tooMany = (headers: Record<string, string>): Fault => ({ status: 429, headers, body: "" });
  const backoff = (data: object) => asFault({ status: 429, error: { code: -32005, message: "project ID request rate exceeded", data } });
  /** Each names a wait that lasts until `end`, which is at least a second away and at most two. */
  const WAITS: Record<string, (end: Date) => Fault> = {
    "Retry-After in seconds": () => tooMany({ "retry-after": "2" }),
    "Retry-After as a date": (end) => tooMany({ "retry-after": end.toUTCString() }),
    "Retry-After with HTTP 503": () => ({ status: 503, headers: { "retry-after": "2" }, body: "" }),
    "Infura's backoff_seconds": () => backoff({ rate: { allowed_rps: 50, backoff_seconds: 2, current_rps: 52.3 } }),
    "Ankr's message": () => asFault({ status: 429, error: { code: -32090, message: "Too many requests, reason: call rate limit exhausted, retry in 2s" } }),
    "Arbitrum's message": () => asFault({ status: 429, error: { code: 429, message: "Public RPC Rate Limit Hit, limit will reset in 2 seconds" } }),
  };
  for (const [form, fault] of Object.entries(WAITS)) {
    it(`is refused once, as nothing is asked during the wait in ${form}`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node);
      let end: Date | undefined;
      let refusals = 0;
      proxy.fault = () => {
        // A date in a header has no fraction of a second. The margin allows for rounding in the node.
        end ??= new Date(Math.floor(Date.now() / 1000 + 2) * 1000);
        if (Date.now() >= end.getTime() - 50) return;
        refusals++;
        return fault(end);
      };
      assert.equal(await balance(node, STRANGER), 77n);
      assert.equal(refusals, 1);
    });
  }

  it("ends in the provider's message if it lets nothing through", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node, ["--fork.retries", "2"]);
    proxy.fault = () => asFault(PROVIDERS.Base.rate!);
    assert.match(await refusal(node, "eth_getBalance", STRANGER, "latest"), /over rate limit/);
  });

  it("does not count against --limits.callTime, and neither does latency", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node, ["--limits.callTime", "1", "--fork.prefetch", "false"]);
    proxy.delay = 15;
    proxy.fault = () => (proxy.trips.length === SLOTS / 2 ? tooMany({ "retry-after": "1" }) : undefined);
    await assertReads(node, "dependent");
    assert.ok(proxy.trips.length > SLOTS / 2);
  });
});
