// JSON-RPC on a WebSocket, one request at a time.
import { once } from "node:events";
import WebSocket from "ws";
import type { Reply } from "../../tests/harness/node.ts";
import { resultOf } from "./client.ts";

export async function connectWebSocket(port: number): Promise<(method: string, params: unknown[]) => Promise<unknown>> {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  await once(socket, "open");
  let waiting: { resolve(message: Buffer): void; reject(error: Error): void } | undefined;
  socket.on("message", (message: Buffer) => waiting?.resolve(message));
  socket.on("error", (error) => waiting?.reject(error));
  socket.on("close", () => waiting?.reject(new Error("the node closed the connection")));
  return async (method, params) => {
    const message = await new Promise<Buffer>((resolve, reject) => {
      waiting = { resolve, reject };
      socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }));
    });
    return resultOf(JSON.parse(message.toString()) as Reply, method);
  };
}
