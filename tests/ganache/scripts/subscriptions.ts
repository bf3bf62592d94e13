// Subscriptions over WebSocket. Their ids are opaque, so notifications are recorded by kind.
import { on, once } from "node:events";
import WebSocket from "ws";
import { Counter } from "../../harness/contracts.ts";
import type { Reply } from "../../harness/node.ts";
import type { Script } from "../player.ts";
import { ALICE, calldata, deploy, initCode, sentBy } from "./cast.ts";

interface Message extends Reply {
  params?: { subscription: string; result: unknown };
}

export const subscriptions: Script = async (player) => {
  await player.ask("subscribe over HTTP", "eth_subscribe", "newHeads");
  await player.ask("unsubscribe from nothing", "eth_unsubscribe", "0xffff");
  const address = await deploy(player, "deploy a counter to watch", initCode(Counter, 0n));

  const socket = new WebSocket(player.node.ws);
  const messages = on(socket, "message", { signal: AbortSignal.timeout(15_000) });
  const next = async () => JSON.parse(String((await messages.next()).value[0])) as Message;
  const request = (method: string, ...params: unknown[]) => {
    socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }));
    return next();
  };
  try {
    await once(socket, "open");
    const kinds = new Map<unknown, string>();
    for (const params of [["newHeads"], ["logs", { address }], ["newPendingTransactions"], ["syncing"]] as const) {
      const { result } = await request("eth_subscribe", ...params);
      kinds.set(result, params[0]);
      await player.record(`subscribe to ${params[0]}`, /^0x[0-9a-f]+$/.test(result as string));
    }
    const { error } = await request("eth_subscribe", "weather");
    await player.record("subscribe to an unknown kind", { code: error?.code, message: error?.message });

    await player.transact("add while watched", { ...sentBy(ALICE), to: address, data: calldata(Counter, "add", 1n) });
    const notifications = [await next(), await next(), await next()];
    for (const { params } of notifications) {
      await player.record(`notification of ${kinds.get(params?.subscription)}`, { result: params?.result });
    }
    const [heads] = kinds.keys();
    await player.record("unsubscribe", await request("eth_unsubscribe", heads));
    await player.record("unsubscribe again", await request("eth_unsubscribe", heads));
  } finally {
    socket.terminate();
    await messages.return?.();
  }
};
