// A stand-in for a hosted provider: a node at a distance, which may withhold some of what it can do.
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

interface Call {
  id: unknown;
  method: string;
  params?: unknown[];
}

const isTracing = ({ method }: Call) => /^(debug|trace)_/.test(method);

/** The error that each kind of provider has for a call that it does not take, in geth's words. */
const OFFERS = {
  everything: () => undefined,
  noTracing: (call: Call) => (isTracing(call) ? { code: -32601, message: `the method ${call.method} does not exist/is not available` } : undefined),
  noOverrides: (call: Call): object | undefined =>
    call.method === "eth_createAccessList" && call.params?.[2] ? { code: -32602, message: "too many arguments, want at most 2" } : OFFERS.noTracing(call),
};

export type Offer = keyof typeof OFFERS;

export interface Traffic {
  /** The longest run of messages of which each was sent after the reply to the one before. */
  roundTrips: number;
  /** JSON-RPC requests, with each of a batch counted, as providers bill them. */
  requests: number;
}

const JSON_TYPE = { "content-type": "application/json" };

export class Provider {
  url = "";
  offer: Offer = "everything";
  #traffic: Traffic = { roundTrips: 0, requests: 0 };
  #server: http.Server;

  private constructor(port: number, latency: number) {
    this.#server = http.createServer((request, response) => {
      this.#answer(request, port, latency).then(
        (reply) => response.writeHead(200, JSON_TYPE).end(reply),
        () => response.destroy(),
      );
    });
  }

  /** Serves the node on `port`, with `latency` milliseconds added to each message. */
  static async start(port: number, latency: number): Promise<Provider> {
    const provider = new Provider(port, latency);
    await once(provider.#server.listen(0, "127.0.0.1"), "listening");
    provider.url = `http://127.0.0.1:${(provider.#server.address() as AddressInfo).port}`;
    return provider;
  }

  /** Returns the traffic since the last call. */
  takeTraffic(): Traffic {
    const taken = { ...this.#traffic };
    this.#traffic = { roundTrips: 0, requests: 0 };
    return taken;
  }

  stop(): void {
    this.#server.close().closeAllConnections();
  }

  async #answer(request: http.IncomingMessage, port: number, latency: number): Promise<string> {
    const traffic = this.#traffic;
    const depth = traffic.roundTrips + 1;
    const body = await text(request);
    const message = JSON.parse(body) as Call | Call[];
    const calls = [message].flat();
    traffic.requests += calls.length;
    await sleep(latency);

    const post = async (json: string) => (await fetch(`http://127.0.0.1:${port}`, { method: "POST", headers: JSON_TYPE, body: json })).text();
    const refusal: (call: Call) => object | undefined = OFFERS[this.offer];
    const answerOne = async (call: Call) => {
      const error = refusal(call);
      return error ? JSON.stringify({ jsonrpc: "2.0", id: call.id, error }) : post(JSON.stringify(call));
    };
    let reply: string;
    if (!Array.isArray(message)) reply = await answerOne(message);
    else reply = calls.some(refusal) ? `[${(await Promise.all(calls.map(answerOne))).join()}]` : await post(body);
    traffic.roundTrips = Math.max(traffic.roundTrips, depth);
    return reply;
  }
}
