import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { pipeline } from "node:stream";
import { test, type TestContext } from "node:test";
import { createServer } from "node:tls";
import type { RunningNode } from "../harness/node.ts";
import { issue, listen, trust } from "./certificates.ts";
import { kill, newWindowsFolder, start } from "./wine.ts";

const ACCOUNTS = [`0x${"5e".repeat(20)}`, `0x${"6f".repeat(20)}`];
const AT_BLOCK = ["--fork.blockNumber", "2"];
const balance = (node: RunningNode, at: number) => node.rpc("eth_getBalance", ACCOUNTS[at], "latest");

/** A chain on which the accounts have 7 and 8 wei at block 2. */
async function startUpstream(t: TestContext): Promise<RunningNode> {
  const upstream = await start(t, "--chain-id", "4242");
  const [from] = await upstream.rpc<string[]>("eth_accounts");
  for (const [at, to] of ACCOUNTS.entries()) await upstream.rpc("eth_sendTransaction", { from, to, value: `0x${7 + at}` });
  return upstream;
}

test("two forks at once, over HTTP and WebSocket, fill one cache, which then serves a fork offline", async (t) => {
  const upstream = await startUpstream(t);
  const { unix, windows } = newWindowsFolder();
  const cached = [...AT_BLOCK, "--fork.cacheDir", windows];
  const forks = [await start(t, "--fork.url", upstream.http, ...cached), await start(t, "--fork.url", upstream.ws, ...cached)];
  assert.deepEqual(await Promise.all(forks.map(balance)), ["0x7", "0x8"]);
  for (const node of [...forks, upstream]) await kill(node.process);
  assert.match(readdirSync(unix).join(), /^4242-2-\w+\.v\d+$/);

  const offline = await start(t, "--fork.offline", ...cached);
  assert.deepEqual([await balance(offline, 0), await balance(offline, 1)], ["0x7", "0x8"]);
});

test("the cache has a default folder", async (t) => {
  const upstream = await startUpstream(t);
  const fork = await start(t, "--fork.url", upstream.http, ...AT_BLOCK);
  assert.equal(await balance(fork, 0), "0x7");
  for (const node of [fork, upstream]) await kill(node.process);
  assert.equal(await balance(await start(t, "--fork.offline", ...AT_BLOCK), 0), "0x7");
});

test("a fork over TLS refuses an unknown certificate, and takes one that Windows trusts", async (t) => {
  const upstream = await startUpstream(t);
  const { root, ...identity } = await issue(t);
  const port = await listen(t, createServer(identity, (client) => pipeline(client, connect(upstream.port, "127.0.0.1"), client, () => {})));
  const fork = (scheme: string) => start(t, "--fork.url", `${scheme}://localhost:${port}`, "--fork.retries", "0", "--fork.disableCache", ...AT_BLOCK);
  for (const scheme of ["https", "wss"]) await assert.rejects(fork(scheme), /certificate/i);
  await trust(root);
  for (const scheme of ["https", "wss"]) assert.equal(await balance(await fork(scheme), 0), "0x7");
});
