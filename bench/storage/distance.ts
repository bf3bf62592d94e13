import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

/** Makes the node on `port` seem `delay` milliseconds away, and counts the messages that it is sent. */
export async function atDistance(port: number, delay: number) {
  const pass = async (request: http.IncomingMessage) => {
    const body = await text(request);
    relay.messages++;
    await sleep(delay);
    return (await fetch(`http://127.0.0.1:${port}`, { method: "POST", headers: { "content-type": "application/json" }, body })).text();
  };
  const server = http.createServer((request, response) => {
    pass(request).then(
      (reply) => response.setHeader("content-type", "application/json").end(reply),
      () => response.destroy(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const relay = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    messages: 0,
    stop: () => server.close().closeAllConnections(),
  };
  return relay;
}
