// Origins that a local page cannot take on. These requests carry the headers that a browser would send from them.
import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { startDevnode, type RunningNode } from "../harness/node.ts";

const ORIGINS = {
  Remix: "https://remix.ethereum.org",
  "a Chrome extension": "chrome-extension://nkbihfbeogaeaoehlefnkodbefgpgknn",
  "a Firefox extension": "moz-extension://3f2b8c1e-7d4a-4e59-9b60-1a2c3d4e5f60",
};

function assertAllows(response: Response, header: string, value: string) {
  const allowed = (response.headers.get(`access-control-allow-${header}`) ?? "").split(/\s*,\s*/);
  assert.ok(response.ok, `the status is ${response.status}`);
  assert.ok(allowed.includes("*") || allowed.some((item) => item.toLowerCase() === value), `${value} is not among ${allowed}`);
}

describe("the default dialect", () => {
  let node: RunningNode;
  before(async () => (node = await startDevnode()));
  after(() => node.stop());

  for (const [name, origin] of Object.entries(ORIGINS)) {
    it(`passes the preflight of ${name}, and lets it read a reply`, async () => {
      const asking = { "access-control-request-method": "POST", "access-control-request-headers": "content-type" };
      const preflight = await fetch(node.http, { method: "OPTIONS", headers: { origin, ...asking } });
      assertAllows(preflight, "origin", origin);
      assertAllows(preflight, "headers", "content-type");

      const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "net_listening", params: [] });
      const response = await fetch(node.http, { method: "POST", headers: { origin, "content-type": "application/json" }, body });
      assertAllows(response, "origin", origin);
      assert.deepEqual(await response.json(), { jsonrpc: "2.0", id: 1, result: true });
    });
  }
});
