// This suite starts hundreds of nodes and proxies side by side, so it is the first to suffer when two are given one port.
import assert from "node:assert/strict";
import { once } from "node:events";
import net, { type AddressInfo } from "node:net";
import { it } from "node:test";
import { freePort } from "../harness/ports.ts";

it("a port that waits for its node goes to no other node, and to no proxy", async () => {
  const waiting = new Set<number>();
  for (let round = 0; round < 400; round++) {
    waiting.add(await freePort());
    const proxy = net.createServer().listen(0, "127.0.0.1");
    await once(proxy, "listening");
    const { port } = proxy.address() as AddressInfo;
    proxy.close();
    assert.ok(!waiting.has(port));
  }
  assert.equal(waiting.size, 400);
});
