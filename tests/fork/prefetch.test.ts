import assert from "node:assert/strict";
import { before, describe, it } from "node:test";
import { keccak256, pad, toHex } from "viem";
import { newFolder, contentsOf } from "../harness/folders.ts";
import type { RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { ALICE, BOB, height, send } from "./chain.ts";
import { withhold } from "./limits.ts";
import { providersWith } from "./providers.ts";
import type { FaultyProxy } from "./proxy.ts";
import { READERS, SLOTS, assertReads, installReaders } from "./readers.ts";
import { BOUGHT, SOLD, deployUniswap } from "./uniswap.ts";
import { coldFork, start, useUpstream } from "./upstream.ts";

const HINTS = /^(debug_traceCall|eth_createAccessList)$/;
const hints = ({ calls }: FaultyProxy) => calls.map(({ method }) => method).filter((method) => HINTS.test(method));
const summary = ({ trips }: FaultyProxy) => trips.map(({ calls }) => `${calls.length} × ${calls[0].method}`).join(", ");

describe("prefetching", () => {
  const upstream = useUpstream("Anvil");
  /** Three blocks with the same slots, which a fork has to fetch for each. */
  const blocks: string[] = [];
  before(async () => {
    await installReaders(upstream.node);
    while (blocks.length < 3) {
      await upstream.node.rpc("evm_mine");
      blocks.push(toHex(await height(upstream.node)));
    }
  });
  const { to } = READERS.dependent;
  const [calldata, localValue] = [keccak256("0x01").slice(2), keccak256("0x02").slice(2)];

  async function workInPrivate(node: RunningNode) {
    await node.rpc("anvil_setStorageAt", to, toHex(SLOTS - 1), `0x${localValue}`);
    const call = { from: (await node.rpc<string[]>("eth_accounts"))[0], to, data: `0x${calldata}` };
    assert.equal((await send(node, call)).status, "0x1");
    assert.equal(await node.rpc("eth_call", call, "latest"), `0x${localValue}`);
    await node.rpc("eth_estimateGas", call);
    await node.rpc("eth_createAccessList", call, "latest");
    await node.rpc("debug_traceCall", call, "latest", { tracer: "callTracer" });
  }

  const SETTINGS: [string[], boolean][] = [
    [[], true],
    [["--fork.prefetch", "false"], false],
    [["--compat", "anvil"], false],
    [["--compat", "hardhat"], false],
    [["--compat", "ganache", "--fork.preLatestConfirmations", "0"], false],
    [["--compat", "anvil", "--fork.prefetch", "true"], true],
  ];
  for (const [flags, isOn] of SETTINGS) {
    it(`${isOn ? "sends calldata, as the banner says," : "keeps calldata and local state here"} with ${flags.join(" ") || "no flags"}`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node, flags);
      await until(() => node.output().includes(String(node.port)));
      const banner = node.output();
      await workInPrivate(node);
      assert.deepEqual([proxy.about(calldata).length > 0, /calldata/.test(banner) && /--fork\.prefetch/.test(banner)], [isOn, isOn]);
      if (!isOn) assert.deepEqual([hints(proxy), proxy.about(localValue)], [[], []]);
    });
  }

  it("stays off after a reset, and for a call at an old block", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node, ["--fork.prefetch", "false"]);
    await node.rpc("anvil_reset", { forking: { jsonRpcUrl: proxy.ws } });
    await assertReads(node, "dependent", blocks[0]);
    assert.deepEqual(hints(proxy), []);
  });

  it("leaves neither calldata nor local state in the cache, which is enough to work offline", async (t) => {
    const cache = ["--fork.cacheDir", newFolder()];
    await workInPrivate((await coldFork(t, upstream.node, cache)).node);
    assert.doesNotMatch(contentsOf(cache[1]), new RegExp(`${calldata}|${localValue}`));
    const offline = await start(t, "--fork.offline", ...cache);
    assert.doesNotMatch(offline.output(), /calldata/);
    await workInPrivate(offline);
  });

  it("does not take local state for upstream's when a trace repeats it", async (t) => {
    const { node } = await coldFork(t, upstream.node);
    const snapshot = await node.rpc("evm_snapshot");
    await node.rpc("anvil_setStorageAt", to, "0x0", pad(toHex(SLOTS / 2)));
    await node.rpc("eth_call", { to }, "latest");
    await node.rpc("evm_revert", snapshot);
    assert.equal(await node.rpc("eth_getStorageAt", to, "0x0", "latest"), pad("0x1"));
  });

  for (const [name, missing] of providersWith("missing")) {
    it(`is not tried again after ${name} has refused it`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node);
      withhold(proxy, HINTS, missing);
      for (const block of blocks.slice(1)) await assertReads(node, "dependent", block);
      assert.deepEqual(hints(proxy), ["debug_traceCall", "eth_createAccessList"]);
    });
  }

  it("goes on to access lists when traces alone are always rate-limited", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    proxy.refuse = ({ method }) => (method === "debug_traceCall" ? { status: 429, error: { code: 429, message: "Too Many Requests" } } : undefined);
    for (let index = 1; index <= 4; index++) {
      const copy = pad(toHex(0xc0de00 + index), { size: 20 });
      await node.rpc("eth_call", { to: copy }, "latest", { [copy]: { code: `0x73${pad(toHex(0xbeef00 + index), { size: 20 }).slice(2)}31` } });
    }
    assert.deepEqual(hints(proxy).slice(0, 4), [...Array(3).fill("debug_traceCall"), "eth_createAccessList"]);
  });

  it("does not wait twice for a method that hangs", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node, ["--fork.timeout", "2000"]);
    proxy.fault = ({ calls }) => (calls[0].method === "debug_traceCall" ? "silence" : undefined);
    for (const block of blocks.slice(1)) await assertReads(node, "dependent", block);
    assert.deepEqual(hints(proxy).filter((method) => method === "debug_traceCall"), ["debug_traceCall"]);
  });

  it("is tried again after an outage, and after calls that upstream could not run", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    const failures = [{ status: 503, error: { code: -32001, message: "Unable to complete request at this time." } }, { error: { code: 3, message: "execution reverted" } }];
    for (const [index, failure] of failures.entries()) {
      proxy.refuse = ({ method }) => (HINTS.test(method) ? failure : undefined);
      await assertReads(node, "dependent", blocks[index]);
    }
    Object.assign(proxy, { refuse: undefined, trips: [] });
    await assertReads(node, "dependent");
    assert.ok(proxy.trips.length <= 5, summary(proxy));
  });
});

// Like mainnet, a devnode has the contracts of EIP-7002 and EIP-7251, whose queues each block reads.
const OFFERS = [
  ["with prestate traces", "Anvil", undefined],
  ["with access lists alone, on a chain with request queues", "devnode", /^debug_/],
] as const;
for (const [offer, kind, refused] of OFFERS) {
  describe(`a cold swap through two Uniswap pairs, ${offer}`, () => {
    const upstream = useUpstream(kind);
    let uniswap: Awaited<ReturnType<typeof deployUniswap>>;
    before(async () => (uniswap = await deployUniswap(upstream.node)));

    const SENDERS = {
      "an account that is rich upstream": async () => ALICE,
      "a dev account that got its tokens and approved the router here": async (node: RunningNode) => {
        await node.rpc("anvil_dealERC20", BOB, uniswap.sold, toHex(SOLD));
        await send(node, { from: BOB, ...uniswap.approval });
        return BOB;
      },
    };
    for (const [sender, prepare] of Object.entries(SENDERS)) {
      for (const isEstimated of [true, false]) {
        it(`takes at most 5 round trips from ${sender}, ${isEstimated ? "with" : "without"} an estimate`, async (t) => {
          const { node, proxy } = await coldFork(t, upstream.node);
          proxy.refused = refused;
          const swap = { from: await prepare(node), ...uniswap.swap };
          proxy.trips = [];
          await send(node, isEstimated ? { ...swap, gas: await node.rpc("eth_estimateGas", swap) } : swap);
          assert.ok(proxy.trips.length <= 5, summary(proxy));
          assert.equal(BigInt(await node.rpc("eth_call", uniswap.bought, "latest")), BOUGHT);
        });
      }
    }
  });
}
