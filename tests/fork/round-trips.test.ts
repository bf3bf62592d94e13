import assert from "node:assert/strict";
import { before, describe, it, type TestContext } from "node:test";
import type { Reply } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { STRANGER, balance, count, send } from "./chain.ts";
import type { FaultyProxy } from "./proxy.ts";
import { READERS, SLOTS, installReaders } from "./readers.ts";
import { coldFork, useUpstream } from "./upstream.ts";

/** A tenth of what fetching each slot by itself takes. */
const FEW = SLOTS / 10;

const WRONG_HINTS: Record<string, Reply> = {
  eth_createAccessList: { result: { accessList: [{ address: STRANGER, storageKeys: [] }] } },
  debug_traceCall: { result: { [STRANGER]: { balance: "0x0" } } },
};

function assertFew({ trips }: FaultyProxy) {
  assert.ok(trips.length <= FEW, `${trips.length} round trips: ${trips.slice(0, 20).map(({ calls }) => `${calls.length} × ${calls[0].method}`)}`);
}

for (const kind of ["Anvil", "devnode"] as const) {
  describe(`round trips to ${kind}`, () => {
    const upstream = useUpstream(kind);
    before(() => installReaders(upstream.node));

    async function forkRefusing(t: TestContext, refused?: RegExp) {
      const fork = await coldFork(t, upstream.node);
      fork.proxy.refused = refused;
      return fork;
    }

    const CALLS = [
      ["independent", "no hints", /createAccessList|^debug_/],
      ["dependent", "access lists", /^debug_/],
      ["dependent", "prestate traces", /createAccessList/],
    ] as const;
    for (const [reads, offer, refused] of CALLS) {
      it(`are few for a call with ${reads} reads, given ${offer}, and none the second time`, async (t) => {
        const { node, proxy } = await forkRefusing(t, refused);
        const { to, result } = READERS[reads];
        assert.equal(await node.rpc("eth_call", { to }, "latest"), result);
        assertFew(proxy);
        proxy.trips = [];
        assert.equal(await node.rpc("eth_call", { to }, "latest"), result);
        assert.deepEqual(proxy.calls, []);
      });
    }

    for (const [reads, { to }] of Object.entries(READERS)) {
      it(`are few for an estimate with ${reads} reads`, async (t) => {
        const { node, proxy } = await coldFork(t, upstream.node);
        assert.ok(Number(await node.rpc("eth_estimateGas", { to })) > SLOTS * 2100);
        assertFew(proxy);
      });

      it(`are few for a transaction with ${reads} reads`, async (t) => {
        const { node, proxy } = await coldFork(t, upstream.node);
        assert.equal((await send(node, { to })).status, "0x1");
        assertFew(proxy);
      });
    }

    if (kind === "Anvil") return;

    it("fetch each dependent slot once when there are no hints, or wrong ones", async (t) => {
      for (const refused of [/createAccessList|^debug_/, undefined]) {
        const { node, proxy } = await forkRefusing(t, refused);
        proxy.edit = ({ method }) => WRONG_HINTS[method];
        const { to, result } = READERS.dependent;
        assert.equal(await node.rpc("eth_call", { to }, "latest"), result);
        assert.equal(proxy.calls.filter(({ method, params }) => method === "eth_getStorageAt" && params[0] === to).length, SLOTS);
      }
    });

    it("are shared by equal requests", async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node);
      const release = proxy.hold(STRANGER);
      const balances = Promise.all(Array.from({ length: 20 }, () => balance(node, STRANGER)));
      await until(() => proxy.about(STRANGER).length);
      await count(node);
      release();
      assert.deepEqual(await balances, Array(20).fill(77n));
      assert.equal(proxy.about(STRANGER).length, 1);
    });
  });
}
