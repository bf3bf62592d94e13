import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { test, type TestContext } from "node:test";
import devnode, { type EthereumProvider } from "devnode";
import { HttpProvider } from "web3-4";
import { ALICE, USUAL, asInGanache, ganache, starter } from "./libraries.ts";
import { printedBy } from "./program.ts";
import { scratchFolder } from "./scratch.ts";

const STRANGER = `0x${"77".repeat(20)}`;
const PINNED = { blockNumber: 1, disableCache: true };

// A fork in the flat form cannot turn its cache off.
process.env.XDG_CACHE_HOME = scratchFolder();

async function funded(provider: EthereumProvider): Promise<EthereumProvider> {
  await provider.send("eth_sendTransaction", [{ from: ALICE, to: STRANGER, value: 1000 }]);
  return provider;
}

async function assertForks(fork: EthereumProvider): Promise<void> {
  await fork.send("eth_sendTransaction", [{ from: ALICE, to: STRANGER, value: 1 }]);
  assert.equal(Number(await fork.send("eth_getBalance", [STRANGER])), 1001);
}

async function upstreamUrl(t: TestContext): Promise<string> {
  const server = devnode.server(USUAL);
  await server.listen(0);
  t.after(() => server.close());
  await funded(server.provider);
  return `http://127.0.0.1:${server.address().port}`;
}

asInGanache("a fork reads another provider, and leaves it as it is", async (start) => {
  const upstream = await funded(start());
  const fork = start({ fork: { provider: upstream, ...PINNED } });
  await assertForks(fork);
  return [
    await fork.send("eth_blockNumber"),
    await upstream.send("eth_blockNumber"),
    await upstream.send("eth_getBalance", [STRANGER]),
  ];
});

test("the upstream may be Ganache", async (t) => {
  await assertForks(starter(t)({ fork: await funded(starter(t, ganache)()), fork_block_number: 1 }));
});

for (const form of ["send", "sendAsync"] as const) {
  test(`a provider with only ${form} is asked one request at a time`, async (t) => {
    const [start, payloads] = [starter(t), [] as any[]];
    const upstream = await funded(start());
    const send = (payload: any, callback: any) => {
      payloads.push(payload);
      upstream.send(payload, callback);
    };
    await assertForks(start({ fork: { provider: { [form]: send } as any, ...PINNED } }));
    assert.ok(payloads.every((payload) => typeof payload.method === "string"));
    assert.equal(new Set(payloads.map(({ id }) => id)).size, payloads.length);
  });
}

test("the upstream may be a provider of web3.js 4", async (t) => {
  await assertForks(starter(t)({ fork: { provider: new HttpProvider(await upstreamUrl(t)), ...PINNED } }));
});

test("fork may be a URL, with a block", async (t) => {
  await assertForks(starter(t)({ fork: `${await upstreamUrl(t)}@1` }));
});

test("fork.headers are sent", async (t) => {
  const [start, seen] = [starter(t), [] as IncomingHttpHeaders[]];
  const upstream = await funded(start());
  const server = createServer(async (request, response) => {
    seen.push(request.headers);
    upstream.send((await json(request)) as any, (_: unknown, reply: unknown) => response.end(JSON.stringify(reply)));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => server.close().closeAllConnections());
  const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  await assertForks(start({ fork: { url, headers: [{ name: "X-Team", value: "blue" }], ...PINNED } }));
  assert.deepEqual(new Set(seen.map((headers) => headers["x-team"])), new Set(["blue"]));
});

test("an upstream that throws fails the start with its reason", async (t) => {
  const request = () => {
    throw new Error("upstream is asleep");
  };
  const fork = starter(t)({ fork: { provider: { request }, retries: 0, ...PINNED } });
  assert.equal(Object.keys(fork.getInitialAccounts())[0], ALICE);
  await assert.rejects(fork.send("eth_chainId"), /upstream is asleep/);
});

test("an upstream that never answers fails the start", async (t) => {
  const fork = starter(t)({
    fork: { provider: { request: () => new Promise(() => {}) }, retries: 0, timeout: 50, ...PINNED },
  });
  await assert.rejects(fork.send("eth_chainId"), /timed out/);
});

// `getInitialAccounts` blocks the event loop, and `fork.provider` needs the event loop to answer. A child process
// turns a deadlock between the two into a failure.
test("getInitialAccounts does not wait for fork.provider when a database is reopened", () => {
  const script = `const start = (options) => require("devnode").provider({ quiet: true, ...options });
    const upstream = start();
    await upstream.send("evm_mine");
    const fork = { provider: upstream, ...${JSON.stringify(PINNED)} };
    const options = { fork, database: { dbPath: ${JSON.stringify(scratchFolder())} } };
    const first = start(options);
    await first.send("evm_mine");
    const number = await first.send("eth_blockNumber");
    await first.disconnect();
    const second = start(options);
    require("node:assert").deepStrictEqual(second.getInitialAccounts(), first.getInitialAccounts());
    console.log((await second.send("eth_blockNumber")) === number)`;
  assert.equal(printedBy(script), "true");
});
