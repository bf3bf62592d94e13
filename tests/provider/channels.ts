// Sends requests to a server's chain in each of the three ways: through its provider, over HTTP and over a WebSocket.
import { once } from "node:events";
import type { Server } from "devnode";
import WebSocket from "ws";

type Json = ReturnType<typeof JSON.parse>;

/** Resolves to a request's result. It rejects if the reply is an error, or if the connection ends first. */
export type Send = (method: string, params?: unknown[]) => Promise<Json>;

export interface Channel {
  send: Send;
  /** Calls the listener with the subscription id and the result of each notification. */
  onNotification(listener: (subscription: string, result: Json) => void): void;
}

function resultOf({ result, error }: Json): Json {
  if (error) throw Object.assign(new Error(error.message), { code: error.code });
  return result;
}

export async function throughProvider({ provider }: Server): Promise<Channel> {
  return {
    send: (method, params) => provider.send(method, params),
    onNotification: (listener) => provider.on("message", ({ data }) => listener(data.subscription, data.result)),
  };
}

export function overHttp(server: Server): Send {
  const url = `http://127.0.0.1:${server.address().port}`;
  return async (method, params = []) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const response = await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
    return resultOf(await response.json());
  };
}

export async function overWebSocket(server: Server): Promise<Channel> {
  // With one message in each turn of the event loop, the code that awaits a reply runs before the next message is seen.
  const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}`, { allowSynchronousEvents: false });
  const pending = new Map<number, (reply: Json) => void>();
  const closed = { error: { message: "the WebSocket is closed" } };
  let lastId = 0;
  socket.on("message", (text) => {
    const message = JSON.parse(String(text));
    if (message.method) socket.emit("notification", message.params.subscription, message.params.result);
    pending.get(message.id)?.(message);
    pending.delete(message.id);
  });
  socket.on("close", () => pending.forEach((resolve) => resolve(closed)));
  await once(socket, "open");
  // A write to a connection that the server has ended is an error, and `close` follows it.
  socket.on("error", () => {});
  return {
    send: (method, params = []) =>
      new Promise((resolve) => {
        if (socket.readyState !== WebSocket.OPEN) return resolve(closed);
        pending.set(++lastId, resolve);
        socket.send(JSON.stringify({ jsonrpc: "2.0", id: lastId, method, params }));
      }).then(resultOf),
    onNotification: (listener) => socket.on("notification", listener),
  };
}
