import { once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";
import type { Chain } from "./chain.ts";

/** A GET request to the node on loopback. Unlike `fetch`, it can set the Host header. */
export async function get({ node }: Chain, path: string, headers: Record<string, string> = {}) {
  const [response] = (await once(http.get({ host: "127.0.0.1", port: node.port, path, headers, agent: false }), "response")) as [http.IncomingMessage];
  const bytes = await buffer(response);
  return { status: response.statusCode, bytes, json: () => JSON.parse(bytes.toString()) };
}
