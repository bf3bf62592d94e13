import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { it, type TestContext } from "node:test";
import { STRANGER, start, type Chain } from "./chain.ts";

/** A proxy in front of `upstream`, and the `x-key` header of each request that has passed it. */
async function recordKeys(t: TestContext, upstream: Chain) {
  const keys: unknown[] = [];
  const proxy = http.createServer((request, response) => {
    keys.push(request.headers["x-key"]);
    const headers = { "content-type": "application/json" };
    const forwarded = http.request(upstream.node.http, { method: "POST", headers, agent: false }, (reply) => reply.pipe(response));
    request.pipe(forwarded).on("error", () => response.destroy());
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  t.after(() => proxy.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, keys };
}

it("sends the headers of a reset that gives nothing else, and stays at the fork's block", async (t) => {
  const upstream = await start(t);
  await upstream.mine({ to: STRANGER, value: "0x7" });
  const { url, keys } = await recordKeys(t, upstream);
  const fork = await start(t, "--fork.url", url, "--fork.disableCache");
  await upstream.mine({ to: STRANGER, value: "0x1" });
  await fork.rpc("anvil_mine", "0x5");
  assert.deepEqual(new Set(keys), new Set([undefined]));

  await fork.rpc("hardhat_reset", { forking: { httpHeaders: { "x-key": "opens" } } });
  keys.length = 0;
  assert.deepEqual([await fork.rpc("eth_blockNumber"), await fork.balance(STRANGER)], ["0x1", 7n]);
  assert.deepEqual(new Set(keys), new Set(["opens"]));
});
