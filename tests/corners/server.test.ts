import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { it } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { STRANGER, start } from "./chain.ts";
import { get } from "./get.ts";

it("answers a path that it does not serve with 404", async (t) => {
  const chain = await start(t);
  for (const path of ["/metrics", "/graphql", "/missing.js", "/eth/v1/node/version", "/eth/v1/beacon/headers", "/health/more"]) {
    assert.equal((await get(chain, path)).status, 404, path);
  }
  assert.equal((await get(chain, "/")).status, 200);
});

it("gives chain data by GET only under a host name that a stranger cannot register", async (t) => {
  const chain = await start(t, "--allow-origin", "https://node.example.org");
  const seen = async (headers: Record<string, string>) => {
    const [genesis, blobs, health] = await Promise.all(["/eth/v1/beacon/genesis", "/eth/v1/beacon/blobs/0", "/health"].map((path) => get(chain, path, headers)));
    return [genesis.status, blobs.status, health.status, health.json().blockNumber];
  };
  for (const host of ["localhost:8545", "127.0.0.1", "[::1]:8545", "devnode:8545", "my_chain_1", "host.docker.internal", "chain.default.svc", "NODE.example.org"]) {
    assert.deepEqual(await seen({ host }), [200, 200, 200, 0], host);
  }
  for (const host of ["page.example", "page.example.:8545", "localhost.example.com", "127.0.0.1.example.com", "a.node.example.org"]) {
    assert.deepEqual(await seen({ host }), [403, 403, 200, undefined], host);
  }
  assert.deepEqual(await seen({ host: "page.example", via: "1.1 proxy" }), [200, 200, 200, 0]);
});

it("makes the folder of its IPC socket", async (t) => {
  const path = join(newFolder(), "a", "b", "geth.ipc");
  await start(t, "--ipc", path);
  const socket = connect(path);
  socket.write(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "eth_blockNumber", params: [] }));
  const [reply] = await once(socket, "data");
  socket.destroy();
  assert.equal(JSON.parse(String(reply)).result, "0x0");
});

it("names the flag that gives a coinbase which can be unlocked", async (t) => {
  const keyless = await start(t);
  assert.match(await keyless.error("personal_unlockAccount", await keyless.rpc("eth_coinbase"), "", 0), /--miner\.coinbase 0/);
  assert.doesNotMatch(await keyless.error("personal_unlockAccount", STRANGER, "", 0), /coinbase/);
  const chain = await start(t, "--miner.coinbase", "0");
  assert.equal(await chain.rpc("personal_unlockAccount", await chain.rpc("eth_coinbase"), "", 0), true);
});
