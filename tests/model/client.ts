import { once } from "node:events";
import WebSocket from "ws";
import type { Reply } from "../harness/node.ts";

interface Message extends Reply {
  id?: number;
  params?: { subscription: string; result: unknown };
}

/** A JSON-RPC client over one WebSocket, which keeps notifications until they are taken. */
export class Client {
  private nextId = 0;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private readonly notifications = new Map<string, unknown[]>();

  static async connect(url: string): Promise<Client> {
    const socket = new WebSocket(url);
    await once(socket, "open");
    return new Client(socket);
  }

  private constructor(private readonly socket: WebSocket) {
    socket.on("message", (text) => this.receive(JSON.parse(String(text)) as Message));
    socket.on("close", () => this.waiting.forEach((resolve) => resolve({ error: { code: 0, message: "the socket closed" } })));
  }

  reply(method: string, ...params: unknown[]): Promise<Reply> {
    const id = this.nextId++;
    return new Promise((resolve, reject) => {
      this.waiting.set(id, resolve);
      this.socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }), (error) => error && reject(error));
    });
  }

  async rpc<T>(method: string, ...params: unknown[]): Promise<T> {
    const { result, error } = await this.reply(method, ...params);
    if (error) throw new Error(`${method} ${JSON.stringify(params)} failed: ${error.message}`);
    return result as T;
  }

  /** Returns the notifications that a subscription has received since the last call. */
  take<T>(subscription: string): T[] {
    return (this.notifications.get(subscription)?.splice(0) ?? []) as T[];
  }

  close(): void {
    this.socket.terminate();
  }

  private receive({ id, params, ...reply }: Message): void {
    if (params) {
      this.notifications.set(params.subscription, [...this.take(params.subscription), params.result]);
    } else if (id !== undefined) {
      this.waiting.get(id)?.(reply);
      this.waiting.delete(id);
    }
  }
}
