import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { pad } from "viem";
import { COUNTER, STRANGER, add, added, balance, count, refusal } from "./chain.ts";
import { imitate } from "./limits.ts";
import { PROVIDERS, providersWith } from "./providers.ts";
import { asFault, type Refusal } from "./proxy.ts";
import { AT_FORK_BLOCK, forkOf, proxyTo, start, useUpstream } from "./upstream.ts";

const READ = ["eth_getStorageAt", COUNTER, "0x0", "latest"] as const;
const reason = ({ error }: Refusal) => error.details ?? error.message;

describe("a provider's refusal", () => {
  const upstream = useUpstream("Anvil");

  const LASTING = { "a used-up quota": "quota", "a bad key": "badKey", "pruned state": "pruned" } as const;
  for (const [cause, trait] of Object.entries(LASTING)) {
    for (const [name, given] of providersWith(trait)) {
      it(`for ${cause} is shown in the words of ${name}, and is neither retried nor remembered`, async (t) => {
        const { node, proxy } = await forkOf(t, upstream);
        await balance(node, COUNTER);
        proxy.trips = [];
        proxy.refuse = () => given;
        const message = await refusal(node, ...READ);
        assert.ok(message.includes(reason(given)), message);
        // A second request, by number, may find out whether it was the block's hash that was refused.
        const blocks = proxy.calls.filter(({ method }) => method === READ[0]).map(({ params }) => params[2]);
        assert.deepEqual(blocks, [{ blockHash: upstream.payment.blockHash }, "0x5"].slice(0, Math.max(blocks.length, 1)));
        proxy.refuse = undefined;
        assert.equal(await node.rpc(...READ), pad("0xa"));
      });
    }
  }

  it("of a whole batch for a used-up quota is not taken for a limit on its size", async (t) => {
    const { node, proxy } = await forkOf(t, upstream);
    proxy.fault = () => asFault(PROVIDERS.Infura.quota!);
    assert.match(await refusal(node, "eth_getBalance", STRANGER, "latest"), /daily credit limit/);
    Object.assign(proxy, { fault: undefined, trips: [] });
    assert.equal(await balance(node, STRANGER), 77n);
    assert.deepEqual(proxy.trips.map(({ calls }) => calls.length), [3]);
  });

  it("in plain text is shown, at the start too, without the key", async (t) => {
    const proxy = await proxyTo(t, upstream.node);
    proxy.fault = ({ path }) => ({ status: 401, headers: { "content-type": "text/plain" }, body: `message: API key not found, path: ${path}` });
    const failure = await start(t, "--fork.url", `${proxy.http}/eth/pathSECRET`).then(() => "it started", String);
    assert.match(failure, /API key not found/);
    assert.doesNotMatch(failure, /SECRET/);
  });

  const passing = [...providersWith("outages"), ...providersWith("lag").map(([name, lag]): [string, Refusal[]] => [name, [lag]])];
  for (const [name, refusals] of passing) {
    for (const given of refusals) {
      it(`that passes is retried: "${reason(given)}" from ${name}`, async (t) => {
        const { node, proxy } = await forkOf(t, upstream);
        await balance(node, COUNTER);
        proxy.trips = [];
        proxy.refuse = () => (proxy.trips.length <= 2 ? given : undefined);
        assert.equal(await node.rpc(...READ), pad("0xa"));
        assert.deepEqual(proxy.calls.map(({ params }) => params[2]), Array(3).fill({ blockHash: upstream.payment.blockHash }));
      });
    }
  }
});

describe("a fork under all of a provider's limits at once", { concurrency: 4, timeout: 120_000 }, () => {
  const upstream = useUpstream("Anvil");

  for (const name of ["Alchemy", "Infura", "QuickNode", "dRPC", "Ankr", "Optimism", "Base", "Arbitrum", "BSC"]) {
    it(`starts, mines, reads logs and traces through ${name}`, async (t) => {
      const proxy = await proxyTo(t, upstream.node);
      imitate(proxy, PROVIDERS[name]);
      const node = await start(t, "--fork.url", proxy.http, ...AT_FORK_BLOCK, "--fork.retryBackoff", "50");
      await add(node, 1n);
      assert.deepEqual([await count(node), await count(node, 2), await added(node)], [11, 7, [2, 3, 1]]);
      assert.equal((await node.rpc<any>("debug_traceTransaction", upstream.addThree.transactionHash, { tracer: "callTracer" })).output, pad("0xa"));
    });
  }
});
