// JSON-RPC on one kept-alive socket with next to no parsing, so that a benchmark times the node and not the client.
import { once } from "node:events";
import net from "node:net";
import type { Reply } from "../../tests/harness/node.ts";
import { HttpReader } from "./http-reader.ts";

export type Call = [method: string, ...params: unknown[]];

/** Takes one request at a time. */
export class Client {
  /** While this is set, each reply is added to it. */
  tape?: Buffer[];
  #socket: net.Socket;
  #reader = new HttpReader();
  #headers: string;
  #waiting?: { resolve(body: Buffer): void; reject(error: Error): void };

  private constructor(port: number) {
    const onread = { buffer: () => this.#reader.space(), callback: (length: number) => this.#receive(length) };
    this.#socket = net.connect({ host: "127.0.0.1", port, noDelay: true, onread });
    this.#socket.on("error", (error) => this.#waiting?.reject(error));
    this.#socket.on("close", () => this.#waiting?.reject(new Error("the node closed the connection")));
    this.#headers = `HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nContent-Type: application/json\r\nContent-Length:`;
  }

  static async connect(port: number): Promise<Client> {
    const client = new Client(port);
    await once(client.#socket, "connect");
    return client;
  }

  rpc<T = string>(method: string, ...params: unknown[]): Promise<T> {
    return this.rpcAt("/", method, ...params);
  }

  async rpcAt<T = string>(path: string, method: string, ...params: unknown[]): Promise<T> {
    const body = await this.#post(path, { jsonrpc: "2.0", id: 1, method, params });
    return resultOf(JSON.parse(body.toString()) as Reply, method) as T;
  }

  /** The reply's bytes, for one so large that parsing it would hide the node's time. The next reply overwrites them. */
  unparsed(method: string, ...params: unknown[]): Promise<Buffer> {
    return this.#post("/", { jsonrpc: "2.0", id: 1, method, params });
  }

  async batch(calls: Call[]): Promise<unknown[]> {
    const body = await this.#post("/", calls.map(([method, ...params], id) => ({ jsonrpc: "2.0", id, method, params })));
    const replies = JSON.parse(body.toString()) as (Reply & { id: number })[];
    if (replies.length !== calls.length) throw new Error(`a batch of ${calls.length} got ${body.toString("utf8", 0, 200)}`);
    return replies.sort((a, b) => a.id - b.id).map((reply) => resultOf(reply, calls[reply.id]?.[0]));
  }

  close(): void {
    this.#socket.destroy();
  }

  #receive(length: number): true {
    try {
      const body = this.#reader.advance(length);
      if (body) {
        this.tape?.push(Buffer.from(body));
        this.#waiting?.resolve(body);
      }
    } catch (error) {
      this.#socket.destroy(error as Error);
    }
    return true;
  }

  #post(path: string, message: object): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      if (this.#socket.destroyed) throw new Error("the connection is closed");
      this.#waiting = { resolve, reject };
      const body = JSON.stringify(message);
      this.#socket.write(`POST ${path} ${this.#headers} ${Buffer.byteLength(body)}\r\n\r\n${body}`);
    });
  }
}

export function resultOf({ result, error }: Reply, method = "a batch"): unknown {
  if (error) throw new Error(`${method}: ${error.message}`);
  return result;
}
