// A chain for the projects to fork, behind a proxy whose path /guarded needs a header. Under /op-stack its blocks are mined by
// the OP Stack's fee vault.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { startDevnode } from "../harness/node.ts";
import { STRANGER } from "./probes/chain.ts";

export const UPSTREAM_CHAIN_ID = 4242;
const FEE_VAULT = "0x4200000000000000000000000000000000000011";

export interface Upstream {
  url: string;
  stop(): Promise<void>;
}

/** It starts in 2020. Each of its three blocks gives `STRANGER` one wei. */
export async function startUpstream(): Promise<Upstream> {
  const node = await startDevnode("--compat", "hardhat", "--chain-id", String(UPSTREAM_CHAIN_ID), "--time", "2020-06-15T12:00:00Z");
  const [from] = await node.rpc<string[]>("eth_accounts");
  for (let block = 1; block <= 3; block++) await node.rpc("eth_sendTransaction", { from, to: STRANGER, value: "0x1" });

  const proxy = createServer(async (request, response) => {
    if (request.url === "/guarded" && request.headers["x-key"] !== "open") return response.writeHead(401).end();
    const headers = { "content-type": "application/json" };
    const reply = await fetch(node.http, { method: "POST", headers, body: await text(request) });
    const body = await reply.text();
    response.writeHead(200, headers).end(request.url === "/op-stack" ? body.replaceAll(/"miner":"\w+"/g, `"miner":"${FEE_VAULT}"`) : body);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    stop: () => (proxy.close().closeAllConnections(), node.stop()),
  };
}
