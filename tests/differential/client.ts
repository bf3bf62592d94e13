import { EventEmitter, once } from "node:events";
import type { Reply } from "../harness/node.ts";

export type Request = [method: string, ...params: unknown[]];
export type Fields = Record<string, string>;

export const hex = (value: number | bigint) => `0x${value.toString(16)}`;

/** A node that is listening, whichever program it is. */
export interface Server {
  port: number;
  stop(): Promise<void>;
}

/** Speaks JSON-RPC over one WebSocket. */
export class Client {
  private readonly messages = new EventEmitter().setMaxListeners(0);
  private lastId = 0;

  private constructor(
    private readonly name: string,
    private readonly socket: WebSocket,
  ) {
    socket.addEventListener("message", ({ data }) => {
      const message = JSON.parse(data);
      this.messages.emit(String(message.id ?? message.method), message);
    });
  }

  static async connect({ port }: Server, name: string): Promise<Client> {
    const socket = new WebSocket(`ws://127.0.0.1:${port}`);
    await once(socket, "open");
    return new Client(name, socket);
  }

  reply(...[method, ...params]: Request): Promise<Reply> {
    const id = ++this.lastId;
    this.socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
    return this.next<Reply>(String(id), `a reply to ${method}`);
  }

  async result<T = string>(...request: Request): Promise<T> {
    const { result, error } = await this.reply(...request);
    if (error) throw new Error(`${JSON.stringify(request)} failed in ${this.name}: ${error.message}`);
    return result as T;
  }

  async notification(): Promise<Fields> {
    return (await this.next<{ params: { result: Fields } }>("eth_subscription", "a notification")).params.result;
  }

  close(): void {
    this.socket.close();
  }

  private async next<T>(key: string, description: string): Promise<T> {
    const arrival = once(this.messages, key, { signal: AbortSignal.timeout(10_000) });
    const [message] = await arrival.catch(() => Promise.reject(new Error(`${this.name} never sent ${description}`)));
    return message;
  }
}
