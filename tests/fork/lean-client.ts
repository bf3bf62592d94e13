// HTTP on one kept-alive socket with next to no parsing, so that a benchmark times the node and not the client.
import { once } from "node:events";
import net from "node:net";
import type { Reply } from "../harness/node.ts";

export type LeanClient = Awaited<ReturnType<typeof connect>>;

/** Takes one request at a time. */
export async function connect(port: number) {
  const socket = net.connect({ host: "127.0.0.1", port, noDelay: true }).setEncoding("latin1");
  await once(socket, "connect");
  let waiting: { resolve(body: string): void; reject(error: Error): void } | undefined;
  let received = "";
  socket.on("error", (error) => waiting?.reject(error));
  socket.on("close", () => waiting?.reject(new Error("the node closed the connection")));
  socket.on("data", (chunk: string) => {
    received += chunk;
    const headEnd = received.indexOf("\r\n\r\n");
    if (headEnd < 0) return;
    const length = /content-length: *(\d+)/i.exec(received.slice(0, headEnd));
    if (!length) return waiting?.reject(new Error("a reply has no Content-Length"));
    const body = received.slice(headEnd + 4);
    if (body.length < Number(length[1])) return;
    received = "";
    waiting?.resolve(body);
  });

  async function rpcAt<T = unknown>(path: string, method: string, ...params: unknown[]): Promise<T> {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const reply = new Promise<string>((resolve, reject) => (waiting = { resolve, reject }));
    socket.write(`POST ${path} HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
    const { result, error } = JSON.parse(await reply) as Reply;
    if (error) throw new Error(`${method}: ${error.message}`);
    return result as T;
  }
  return { rpcAt, rpc: <T = unknown>(method: string, ...params: unknown[]) => rpcAt<T>("/", method, ...params), close: () => socket.destroy() };
}
