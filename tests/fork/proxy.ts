// A provider that misbehaves on demand. It takes HTTP and WebSocket on one loopback port, and passes requests to a real node.
import { once } from "node:events";
import http, { type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocketServer } from "ws";
import type { Reply, RpcFailure } from "../harness/node.ts";

export interface Call {
  id: unknown;
  method: string;
  params: unknown[];
}

/** One message from the node under test. */
export interface Trip {
  calls: Call[];
  isBatch: boolean;
  path: string;
  headers: IncomingHttpHeaders;
  at: number;
}

/** What a message gets in place of its reply. Over WebSocket, only the body of a response is sent. */
export type Fault = "reset" | "silence" | { status?: number; headers?: Record<string, string>; body: string };

/** A JSON-RPC error, and the HTTP status that comes with it unless it is one of a batch's replies. */
export interface Refusal {
  status?: number;
  error: RpcFailure & { event?: number; details?: string };
}

export class FaultyProxy {
  trips: Trip[] = [];
  /** How many WebSocket connections have been opened. */
  connections = 0;
  /** Milliseconds before each reply. */
  delay = 0;
  /** Methods that the provider does not offer. */
  refused?: RegExp;
  /** Spoils a whole message. */
  fault?: (trip: Trip) => Fault | undefined;
  /** Refuses one call, given the node's reply to it. */
  refuse?: (call: Call, reply: Reply) => Refusal | undefined;
  /** Replaces the reply to one call, or changes it in place. */
  edit?: (call: Call, reply: Reply) => Reply | void | Promise<Reply | void>;
  http = "";
  ws = "";
  #held?: { word: string; released: Promise<void> };
  #server: http.Server;
  #sockets: WebSocketServer;
  #target: string;

  private constructor(target: string, tls?: https.ServerOptions) {
    this.#target = target;
    this.#server = tls ? https.createServer(tls) : http.createServer();
    this.#server.on("request", (request, response) => this.#post(request, response).catch(() => response.destroy()));
    this.#sockets = new WebSocketServer({ server: this.#server }).on("connection", (socket, request) => {
      this.connections++;
      socket.on("error", () => socket.terminate());
      socket.on("message", async (message) => {
        const outcome = await this.#answer(request, String(message)).catch(() => "reset" as const);
        if (outcome === "reset") socket.terminate();
        else if (outcome !== "silence") socket.send(outcome.body);
      });
    });
  }

  static async start(target: string, tls?: https.ServerOptions): Promise<FaultyProxy> {
    const proxy = new FaultyProxy(target, tls);
    await once(proxy.#server.listen(0, "127.0.0.1"), "listening");
    const rest = `${tls ? "s" : ""}://127.0.0.1:${(proxy.#server.address() as AddressInfo).port}`;
    return Object.assign(proxy, { http: `http${rest}`, ws: `ws${rest}` });
  }

  get calls(): Call[] {
    return this.trips.flatMap((trip) => trip.calls);
  }

  /** The messages so far that mention `word`. */
  about(word: string): Trip[] {
    return this.trips.filter((trip) => mentions(trip, word));
  }

  /** Keeps back the replies to messages that mention `word`, until the returned function is called. */
  hold(word: string): () => void {
    let release = () => {};
    this.#held = { word, released: new Promise((done) => (release = done)) };
    return release;
  }

  async closeSockets(): Promise<void> {
    await Promise.all([...this.#sockets.clients].map((socket) => (socket.terminate(), once(socket, "close"))));
  }

  stop(): void {
    void this.closeSockets();
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #post(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const outcome = await this.#answer(request, await text(request));
    if (outcome === "reset") request.socket.resetAndDestroy();
    else if (outcome !== "silence") {
      response.writeHead(outcome.status ?? 200, { "content-type": "application/json", ...outcome.headers }).end(outcome.body);
    }
  }

  async #answer({ url = "", headers }: IncomingMessage, body: string): Promise<Fault> {
    const message = JSON.parse(body) as Call | Call[];
    const trip = { calls: [message].flat(), isBatch: Array.isArray(message), path: url, headers, at: performance.now() };
    this.trips.push(trip);
    if (this.delay) await sleep(this.delay);
    if (this.#held && mentions(trip, this.#held.word)) await this.#held.released;
    const fault = this.fault?.(trip);
    if (fault) return fault;

    const response = await fetch(this.#target, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(trip.calls.map((call, id) => ({ ...call, id }))),
    });
    const answers = (await response.json()) as (Reply & { id: number })[];
    const outcomes = await Promise.all(answers.map((reply) => this.#review(trip.calls[reply.id], reply)));
    if (!trip.isBatch) return { status: outcomes[0].status, body: JSON.stringify(outcomes[0].reply) };
    // Backwards, as a batch's replies may come in any order.
    return { body: JSON.stringify(outcomes.map(({ reply }) => reply).reverse()) };
  }

  /** What one call gets, after the refusals and edits that are set. */
  async #review(call: Call, reply: Reply): Promise<{ status?: number; reply: object }> {
    const missing = { error: { code: -32601, message: `the method ${call.method} is not available` } };
    const refusal: Refusal | undefined = this.refused?.test(call.method) ? missing : this.refuse?.(call, reply);
    const edited = refusal ? { error: refusal.error } : ((await this.edit?.(call, reply)) ?? reply);
    return { status: refusal?.status, reply: { ...edited, jsonrpc: "2.0", id: call.id } };
  }
}

export function mentions({ calls }: Trip, word: string): boolean {
  return JSON.stringify(calls).toLowerCase().includes(word.toLowerCase());
}

/** One JSON-RPC error for a whole message. */
export function errorBody(code: number, message: string): string {
  return JSON.stringify({ jsonrpc: "2.0", id: null, error: { code, message } });
}

/** A refusal of a whole message, as one error with no id. */
export function asFault({ status, error }: Refusal, headers?: Record<string, string>): Fault {
  return { status, headers, body: JSON.stringify({ jsonrpc: "2.0", id: null, error }) };
}
