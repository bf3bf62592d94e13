// Serves the dapp in ./site from a loopback port of its own, which makes each request to the node cross-origin.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Counter } from "../harness/contracts.ts";

export interface Site {
  port: number;
  close(): void;
}

const read = (path: string) => readFileSync(new URL(path, import.meta.url));

export async function serveSite(): Promise<Site> {
  const files = new Map<string, [type: string, body: Buffer | string]>([
    ["/", ["text/html", read("site/index.html")]],
    ["/dapp.mjs", ["text/javascript", read("site/dapp.mjs")]],
    ["/ethers.mjs", ["text/javascript", read("node_modules/ethers/dist/ethers.min.js")]],
    ["/Counter.json", ["application/json", JSON.stringify(Counter)]],
  ]);
  const server = createServer((request, response) => {
    const file = files.get(request.url!.split("?")[0]);
    if (file) response.writeHead(200, { "content-type": `${file[0]}; charset=utf-8` }).end(file[1]);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: (server.address() as AddressInfo).port, close: () => server.close().closeAllConnections() };
}
