import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { until } from "../harness/until.ts";
import { COUNTER, STRANGER, add, balance, count, height, refusal } from "./chain.ts";
import { CHAIN_ID, forkOf, proxyTo, start, useUpstream } from "./upstream.ts";

describe("forking over RPC", () => {
  const upstream = useUpstream("Anvil");

  for (const reset of ["hardhat_reset", "anvil_reset"]) {
    it(`${reset} starts a fork, repeats it, moves it and ends it`, async (t) => {
      const [proxy, node] = [await proxyTo(t, upstream.node), await start(t)];
      const position = async () => [await height(node), await count(node)];
      await node.rpc(reset, { forking: { jsonRpcUrl: proxy.http, blockNumber: 3, httpHeaders: { "X-Team": "blue" } } });
      assert.deepEqual(await position(), [3, 10]);
      assert.equal(Number(await node.rpc("eth_chainId")), CHAIN_ID);
      const { transactionHash } = await add(node, 1n);

      await node.rpc(reset, { forking: {} });
      assert.deepEqual(await position(), [3, 10]);
      assert.equal(await node.rpc("eth_getTransactionReceipt", transactionHash), null);
      await node.rpc(reset, { forking: { blockNumber: "0x2" } });
      assert.deepEqual(await position(), [2, 7]);
      assert.deepEqual([...new Set(proxy.trips.map(({ headers }) => headers["x-team"]))], ["blue"]);
      await node.rpc(reset, { forking: { jsonRpcUrl: proxy.ws } });
      assert.deepEqual(await position(), [6, 110]);

      await node.rpc(reset);
      assert.deepEqual([await height(node), await node.rpc("eth_getCode", COUNTER, "latest")], [0, "0x"]);
    });
  }

  it("leaves the chain as it was when a reset fails", async (t) => {
    const { node, proxy } = await forkOf(t, upstream);
    await add(node, 1n);
    assert.match(await refusal(node, "anvil_reset", { forking: { blockNumber: 99 } }), /block 99/);
    proxy.refused = /eth_getBalance|eth_getTransactionCount/;
    assert.match(await refusal(node, "anvil_reset", { forking: { blockNumber: 2 } }), /upstream/);
    assert.deepEqual([await height(node), await count(node)], [6, 11]);
  });

  it("describes the fork in hardhat_metadata", async (t) => {
    const { node } = await forkOf(t, upstream);
    const { forkedNetwork } = await node.rpc<any>("hardhat_metadata");
    assert.deepEqual(forkedNetwork, { chainId: CHAIN_ID, forkBlockNumber: 5, forkBlockHash: upstream.payment.blockHash });
  });

  it("anvil_setRpcUrl goes on with another URL, but not one of another chain", async (t) => {
    const { node, proxy } = await forkOf(t, upstream);
    const [next, unrelated] = [await proxyTo(t, upstream.node), await start(t)];
    await add(node, 1n);
    await unrelated.rpc("anvil_mine", "0x9");
    assert.match(await refusal(node, "anvil_setRpcUrl", unrelated.http), /another chain/);
    assert.equal(await count(node, 2), 7);
    await node.rpc("anvil_setRpcUrl", next.ws);
    proxy.stop();
    assert.deepEqual([await count(node), await balance(node, STRANGER)], [11, 77n]);
    assert.match(await refusal(unrelated, "anvil_setRpcUrl", next.http), /not a fork/);
  });

  it("takes no URL when listening beyond loopback", async (t) => {
    const { node } = await forkOf(t, upstream, ["--host", "0.0.0.0"]);
    const other = await proxyTo(t, upstream.node);
    assert.match(await refusal(node, "hardhat_reset", { forking: { jsonRpcUrl: other.http } }), /--fork.allowRpcUrls/);
    assert.match(await refusal(node, "anvil_reset", { jsonRpcUrl: other.ws }), /--fork.allowRpcUrls/);
    assert.match(await refusal(node, "anvil_setRpcUrl", other.http), /--fork.allowRpcUrls/);
    assert.deepEqual(other.trips, []);
    await until(() => /warning/i.test(node.output()));
    await node.rpc("anvil_reset", { forking: { blockNumber: 2 } });
    assert.equal(await count(node), 7);
  });

  it("takes one beyond loopback with --fork.allowRpcUrls", async (t) => {
    const node = await start(t, "--host", "0.0.0.0", "--fork.allowRpcUrls");
    await node.rpc("hardhat_reset", { forking: { jsonRpcUrl: upstream.node.http } });
    await node.rpc("anvil_setRpcUrl", upstream.node.ws);
    assert.equal(await count(node), 110);
  });
});
