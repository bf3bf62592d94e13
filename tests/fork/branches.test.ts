import assert from "node:assert/strict";
import { once } from "node:events";
import { describe, it, type TestContext } from "node:test";
import { WebSocket } from "ws";
import { ALICE, COUNTER, add, amounts, count, toCounter, type Log } from "./chain.ts";
import { until } from "../harness/until.ts";
import { forkOf, useUpstream } from "./upstream.ts";

/** A socket that is subscribed to the counter's logs. */
async function subscribe(t: TestContext, url: string) {
  const socket = new WebSocket(url);
  t.after(() => socket.terminate());
  const messages: any[] = [];
  socket.on("message", (message) => messages.push(JSON.parse(String(message))));
  await once(socket, "open");
  let lastId = 0;
  const rpc = async (method: string, ...params: unknown[]) => {
    const id = ++lastId;
    socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
    const { result, error } = await until(() => messages.find((message) => message.id === id));
    assert.equal(error, undefined);
    return result;
  };
  await rpc("eth_subscribe", "logs", { address: COUNTER });
  return {
    add: (amount: bigint) => rpc("eth_sendTransaction", { from: ALICE, ...toCounter("add", amount) }),
    count: async () => Number(await rpc("eth_call", toCounter("count"), "latest")),
    heard: () => amounts(messages.filter(({ method }) => method === "eth_subscription").map(({ params }) => params.result as Log)),
    rpc,
  };
}

describe("branches of a fork, over WebSocket", () => {
  const upstream = useUpstream("devnode");

  it("each have their own state and subscriptions", async (t) => {
    const { node } = await forkOf(t, upstream);
    await add(node, 1n);
    const chains = await Promise.all(["", "/branch/a", "/branch/b"].map((path) => subscribe(t, node.ws + path)));
    // The second round comes after any event that strayed in the first.
    for (const round of [10n, 20n]) for (const [index, chain] of chains.entries()) await chain.add(round + BigInt(index));
    await until(() => chains.every((chain) => chain.heard().length >= 2));
    assert.deepEqual(chains.map((chain) => chain.heard()), [[10, 20], [11, 21], [12, 22]]);
    assert.deepEqual(await Promise.all(chains.map((chain) => chain.count())), [41, 43, 45]);
    assert.deepEqual((await node.rpc<string[]>("devnode_branches")).sort(), ["a", "b"]);
  });

  it("stay with an open socket when dropped, and begin afresh for a new one", async (t) => {
    const { node } = await forkOf(t, upstream);
    const old = await subscribe(t, `${node.ws}/branch/a`);
    await old.add(1n);
    assert.equal(await node.rpc("devnode_dropBranch", "a"), true);
    assert.deepEqual([await old.count(), await (await subscribe(t, `${node.ws}/branch/a`)).count()], [11, 10]);
  });

  it("reset without the main chain", async (t) => {
    const { node } = await forkOf(t, upstream);
    const branch = await subscribe(t, `${node.ws}/branch/a`);
    await branch.rpc("anvil_reset", { forking: { blockNumber: 2 } });
    assert.deepEqual([await branch.count(), await count(node)], [7, 10]);
  });
});
