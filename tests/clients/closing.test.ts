import assert from "node:assert/strict";
import { once } from "node:events";
import { it } from "node:test";
import { WebSocketProvider } from "ethers";
import { startDevnode } from "../harness/node.ts";

/** A WebSocket of the `ws` package, which ethers brings, with a subscription. */
async function subscribed(url: string, kind: string): Promise<any> {
  const socket: any = new WebSocketProvider(url, 1337, { staticNetwork: true }).websocket;
  socket.onmessage = socket.onopen = null;
  await once(socket, "open");
  socket.send(JSON.stringify({ id: 1, method: "eth_subscribe", params: [kind] }));
  await once(socket, "message");
  return socket;
}

it("closes a WebSocket that falls behind, with the reason", async (t) => {
  const node = await startDevnode("--quiet", "--miner.mineEveryBlock", "--limits.backlog", "100000");
  t.after(node.stop);
  const socket = await subscribed(node.ws, "newHeads");
  socket.pause();
  await node.rpc("hardhat_mine", 20_000);
  const [code, reason] = await once(socket.resume() ?? socket, "close");
  assert.equal(code, 1008);
  assert.match(String(reason), /notifications behind.*--limits\.backlog/);
});

it("tells a subscriber to changes of a snapshot", async (t) => {
  const node = await startDevnode();
  t.after(node.stop);
  const socket = await subscribed(node.ws, "changes");
  const [[message]] = await Promise.all([once(socket, "message", { signal: AbortSignal.timeout(20_000) }), node.rpc("evm_snapshot")]);
  assert.equal(JSON.parse(message).method, "eth_subscription");
});
