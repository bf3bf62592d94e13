import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import { zeroHash } from "viem";
import { contentsOf, newFolder } from "../harness/folders.ts";
import type { RunningNode } from "../harness/node.ts";
import { COUNTER, STRANGER, add, added, balance, count, height, refusal, type Receipt } from "./chain.ts";
import { forkOf, start, useUpstream } from "./upstream.ts";

describe("a fork that is kept", () => {
  const upstream = useUpstream("Anvil");

  async function change(node: RunningNode) {
    const receipt = await add(node, 1n);
    await node.rpc("evm_mine");
    await node.rpc("anvil_setStorageAt", COUNTER, "0x0", zeroHash);
    return receipt;
  }

  async function assertKept(node: RunningNode, receipt: Receipt) {
    assert.deepEqual([await height(node), await count(node), await count(node, 6), await count(node, 2)], [7, 0, 11, 7]);
    assert.deepEqual(await node.rpc("eth_getTransactionReceipt", receipt.transactionHash), receipt);
    assert.equal(await balance(node, STRANGER), 77n);
    await add(node, 4n);
    assert.deepEqual([await count(node), await added(node)], [4, [2, 3, 1, 4]]);
  }

  it("goes on from its database after a kill, at its own fork block", async (t) => {
    const database = ["--db", newFolder()];
    const { node, proxy } = await forkOf(t, upstream, database);
    const receipt = await change(node);
    node.process.kill("SIGKILL");
    await node.stop();
    await assertKept(await start(t, ...database, "--fork.url", proxy.http), receipt);
  });

  it("goes on from its database offline", async (t) => {
    const folders = ["--db", newFolder(), "--fork.cacheDir", newFolder()];
    const { node } = await forkOf(t, upstream, folders);
    await add(node, 1n);
    await node.stop();
    const next = await start(t, ...folders, "--fork.offline");
    await add(next, 1n);
    assert.equal(await count(next), 12);
  });

  it("keeps a fork that a reset began", async (t) => {
    const database = ["--db", newFolder()];
    const node = await start(t, ...database);
    await node.rpc("anvil_reset", { forking: { jsonRpcUrl: upstream.node.http, blockNumber: 5 } });
    const receipt = await change(node);
    await node.stop();
    await assertKept(await start(t, ...database, "--fork.url", upstream.node.http), receipt);
  });

  it("refuses flags that contradict its database, and leaves it untouched", async (t) => {
    const folder = newFolder();
    const { node, proxy } = await forkOf(t, upstream, ["--db", folder]);
    await change(node);
    await node.stop();
    const [stored, unrelated] = [contentsOf(folder), await start(t)];
    await unrelated.rpc("anvil_mine", "0x9");
    for (const flags of [[], ["--fork.url", `${proxy.http}@2`], ["--fork.url", unrelated.http]]) {
      await assert.rejects(start(t, "--db", folder, ...flags), /did not start:\n.*fork/s);
    }
    assert.equal(contentsOf(folder), stored);
  });

  it("goes on from a dump in a file", async (t) => {
    const state = ["--state", join(newFolder(), "state.json")];
    const { node, proxy } = await forkOf(t, upstream, state);
    const receipt = await change(node);
    await node.stop();
    await assertKept(await start(t, ...state, "--fork.url", proxy.http), receipt);
  });

  it("loads a dump over RPC into the same fork, and not into a chain that is none", async (t) => {
    const { node } = await forkOf(t, upstream);
    const receipt = await change(node);
    const dump = await node.rpc("anvil_dumpState");
    const { node: next } = await forkOf(t, upstream);
    await next.rpc("anvil_loadState", dump);
    await assertKept(next, receipt);
    assert.match(await refusal(await start(t), "anvil_loadState", dump), /fork/);
  });
});
