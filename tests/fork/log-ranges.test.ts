import assert from "node:assert/strict";
import { before, describe, it } from "node:test";
import { toHex } from "viem";
import { newFolder } from "../harness/folders.ts";
import { COUNTER, add, added, deployCounter, refusal, type Log } from "./chain.ts";
import { limitLogs } from "./limits.ts";
import { PROVIDERS, providersWith } from "./providers.ts";
import { coldFork, proxyTo, start, useUpstream } from "./upstream.ts";

const ALL = { fromBlock: "0x0", address: COUNTER };
const TIMED_OUT = { error: { code: -32002, message: "request timed out" } };

describe("a range of logs that the provider refuses", () => {
  const upstream = useUpstream("Anvil");
  let expected: Log[];
  before(async () => {
    // One log in every block, so that a block lost or repeated at the edge of a part shows.
    for (let amount = 1n; amount <= 40n; amount++) await add(upstream.node, amount);
    expected = await upstream.node.rpc("eth_getLogs", ALL);
    assert.equal(expected.length, 43);
  });

  for (const [name, limit] of providersWith("logs")) {
    it(`is split for ${name}, with each log once and in order`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node);
      const hits = limitLogs(proxy, limit);
      assert.deepEqual(await node.rpc("eth_getLogs", ALL), expected);
      assert.ok(hits.count > 0 && proxy.calls.length <= expected.length, `${hits.count} of ${proxy.calls.length} calls were refused`);
    });
  }

  it("is split for a filter too, joined to local logs, and then served offline", async (t) => {
    const cache = ["--fork.cacheDir", newFolder()];
    const { node, proxy } = await coldFork(t, upstream.node, cache);
    limitLogs(proxy, PROVIDERS.Alchemy.logs!);
    const { logs } = await add(node, 1n);
    assert.deepEqual(await node.rpc("eth_getFilterLogs", await node.rpc("eth_newFilter", ALL)), [...expected, ...logs]);
    assert.deepEqual(await (await start(t, "--fork.offline", ...cache)).rpc("eth_getLogs", ALL), expected);
  });

  it("is split though the fallback URL is down", async (t) => {
    const fallback = await proxyTo(t, upstream.node);
    const { node, proxy } = await coldFork(t, upstream.node, ["--fork.fallbackUrls", fallback.http]);
    fallback.fault = () => "reset";
    limitLogs(proxy, PROVIDERS.Alchemy.logs!);
    assert.deepEqual(await node.rpc("eth_getLogs", ALL), expected);
  });

  it("is split when geth runs out of time", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    limitLogs(proxy, { mostBlocks: 10, refusal: () => TIMED_OUT });
    assert.deepEqual(await node.rpc("eth_getLogs", ALL), expected);
  });

  it("is split finely only where its logs are dense", async (t) => {
    const source = await start(t);
    await deployCounter(source, 0n);
    for (let amount = 1n; amount <= 12n; amount++) await add(source, amount);
    await source.rpc("anvil_mine", 1_000_000);
    const { node, proxy } = await coldFork(t, source);
    limitLogs(proxy, PROVIDERS.Infura.logs!);
    assert.deepEqual(await node.rpc("eth_getLogs", ALL), await source.rpc("eth_getLogs", ALL));
    assert.ok(proxy.calls.length < 300, `${proxy.calls.length} calls`);
  });

  it("does not keep going back to a width that was refused", async (t) => {
    const source = await start(t);
    await source.rpc("anvil_mine", 300_000);
    const { node, proxy } = await coldFork(t, source);
    const hits = limitLogs(proxy, { mostBlocks: 1000, refusal: () => TIMED_OUT });
    assert.deepEqual(await node.rpc("eth_getLogs", ALL), []);
    assert.ok(hits.count < 20, `${hits.count} of ${proxy.calls.length} calls were refused`);
  });

  it("is asked for again if it is one block, and that timed out", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    let timeouts = 1;
    proxy.refuse = ({ method }) => (method === "eth_getLogs" && timeouts-- > 0 ? TIMED_OUT : undefined);
    assert.deepEqual(await node.rpc("eth_getLogs", { fromBlock: "0x2", toBlock: "0x2" }), expected.slice(0, 1));
  });

  it("fails as a whole when one part fails", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    proxy.refuse = (_, { result }) => {
      const isOnePart = Array.isArray(result) && result.length <= 10 && result.some(({ blockNumber }) => blockNumber === toHex(30));
      return isOnePart ? PROVIDERS.reth.pruned : undefined;
    };
    limitLogs(proxy, PROVIDERS.reth.logs!);
    assert.match(await refusal(node, "eth_getLogs", ALL), /pruned history/);
    proxy.refuse = undefined;
    assert.equal((await added(node)).length, expected.length);
  });

  // BSC's public endpoints have turned eth_getLogs off, and say only this.
  const HOPELESS = { "limit exceeded": -32005, "query returned more than 10000 results": -32005 };
  for (const [message, code] of Object.entries(HOPELESS)) {
    it(`ends in "${message}" when even one block is refused, without trying every block`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node, ["--fork.retries", "1"]);
      proxy.refuse = ({ method }) => (method === "eth_getLogs" ? { error: { code, message } } : undefined);
      assert.match(await refusal(node, "eth_getLogs", ALL), new RegExp(message));
      assert.ok(proxy.calls.length < expected.length, `${proxy.calls.length} calls`);
    });
  }
});
