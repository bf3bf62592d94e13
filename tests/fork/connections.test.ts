import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, it, type TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { until } from "../harness/until.ts";
import { COUNTER, STRANGER, add, added, balance, count, deployCounter, refusal } from "./chain.ts";
import { PROVIDERS } from "./providers.ts";
import { asFault, type Fault } from "./proxy.ts";
import { AT_FORK_BLOCK, UPSTREAMS, forkOf, newAnvil, proxyTo, start, useUpstream } from "./upstream.ts";

describe("a fork's connection", () => {
  const upstream = useUpstream("Anvil");

  for (const kind of ["Anvil", "devnode"] as const) {
    it(`may be the IPC socket of ${kind}`, async (t) => {
      const path = join(newFolder(), "node.ipc");
      const source = await UPSTREAMS[kind]("--ipc", path);
      t.after(() => source.stop());
      await deployCounter(source, 5n);
      await add(source, 2n);
      await until(() => existsSync(path));
      const node = await start(t, "--fork-url", path);
      await add(node, 1n);
      assert.deepEqual(await Promise.all([count(node), count(node, 1), added(node)]), [8, 5, [2, 1]]);
      assert.equal(await count(await start(t, "--fork-url", `${path}@1`)), 5);
    });
  }

  it("says so when an IPC socket is not there", async (t) => {
    await assert.rejects(start(t, "--fork-url", join(newFolder(), "absent.ipc"), "--fork.retries", "0"), /No such file/i);
  });

  for (const host of ["127.0.0.1", "localhost"]) {
    it(`may be ${host}:PORT, with no scheme`, async (t) => {
      assert.equal(await count(await start(t, "--fork-url", `${host}:${upstream.node.port}@2`)), 7);
    });
  }

  it("is one WebSocket for all clients, whose replies may come in any order", async (t) => {
    const { node, proxy } = await forkOf(t, upstream, [], "ws");
    const release = proxy.hold(STRANGER);
    const slow = balance(node, STRANGER);
    await until(() => proxy.about(STRANGER).length);
    assert.deepEqual(await Promise.all([1, 2, 3, 4].map((block) => count(node, block))), [5, 7, 10, 10]);
    release();
    assert.deepEqual([await slow, proxy.connections], [77n, 1]);
  });

  it("is opened again once, when it drops under several requests", async (t) => {
    const { node, proxy } = await forkOf(t, upstream, [], "ws");
    const release = proxy.hold(STRANGER);
    const balances = Promise.all([3, 4, 5].map((block) => balance(node, STRANGER, block)));
    await until(() => proxy.about(STRANGER).length === 3);
    await proxy.closeSockets();
    release();
    assert.deepEqual([await balances, proxy.connections], [[0n, 0n, 77n], 2]);
  });
});

describe("a fork with several URLs", () => {
  const upstream = useUpstream("Anvil");
  const twoProxies = (t: TestContext) => Promise.all([proxyTo(t, upstream.node), proxyTo(t, upstream.node)]);

  const FAILURES: Record<string, Fault> = {
    "resets connections": "reset",
    "is unavailable": asFault(PROVIDERS.Alchemy.outages![0]),
    "has used up its quota": asFault(PROVIDERS.Infura.quota!),
    "refuses its key": asFault(PROVIDERS.Alchemy.badKey!),
    "has pruned the state": asFault(PROVIDERS.geth.pruned!),
  };
  for (const [failure, fault] of Object.entries(FAILURES)) {
    it(`reads from the first until that ${failure}, and then from the second`, async (t) => {
      const [first, second] = await twoProxies(t);
      const node = await start(t, "--fork-url", first.http, "--fork-url", second.ws, ...AT_FORK_BLOCK);
      assert.equal(await count(node), 10);
      assert.deepEqual(second.about(COUNTER), []);
      first.fault = () => fault;
      assert.equal(await balance(node, STRANGER), 77n);
    });
  }

  it("starts when only the last of --fork.fallbackUrls is up, and stays with it", async (t) => {
    const [down, up] = await twoProxies(t);
    down.fault = () => "reset";
    const node = await start(t, "--fork.url", down.http, "--fork.fallbackUrls", down.ws, "--fork.fallbackUrls", up.http, ...AT_FORK_BLOCK);
    down.trips = [];
    assert.deepEqual([await count(node), down.trips], [10, []]);
  });

  it("goes back to the first when the second fails in turn", async (t) => {
    const [first, second] = await twoProxies(t);
    const node = await start(t, "--fork-url", first.http, "--fork-url", second.http, ...AT_FORK_BLOCK);
    first.fault = () => "reset";
    assert.equal(await count(node), 10);
    [first.fault, second.fault] = [undefined, () => "reset"];
    assert.equal(await balance(node, STRANGER), 77n);
  });

  it("takes nothing from a URL of another chain", async (t) => {
    const [first, other] = [await proxyTo(t, upstream.node), await newAnvil(t)];
    await other.rpc("anvil_mine", "0x9");
    const node = await start(t, "--fork-url", first.http, "--fork-url", other.http, ...AT_FORK_BLOCK, "--fork.retries", "2");
    first.fault = () => "reset";
    assert.match(await refusal(node, "eth_getBalance", STRANGER, "latest"), /upstream/);
    assert.match(await refusal(node, "eth_getBlockByNumber", "0x2", false), /upstream/);
    assert.match(await refusal(node, "eth_getLogs", { fromBlock: "0x0", toBlock: "0x3" }), /upstream/);
  });

  it("shows the key of neither, and sends neither's login to the other", async (t) => {
    const [first, second] = await twoProxies(t);
    const urls = [`${first.http.replace("//", "//me:wordSECRET@")}/firstSECRET`, `${second.http}/secondSECRET`];
    const node = await start(t, ...urls.flatMap((url) => ["--fork-url", url]), ...AT_FORK_BLOCK, "--verbose");
    first.fault = ({ path }) => ({ status: 401, body: `no access to ${path}` });
    assert.equal(await count(node), 10);
    second.fault = first.fault;
    const message = await refusal(node, "eth_getBalance", STRANGER, "latest");
    assert.match(message, /no access/);
    assert.doesNotMatch(message + node.output() + JSON.stringify(await node.rpc("anvil_nodeInfo")), /SECRET/);
    assert.deepEqual([...new Set(second.trips.map(({ headers }) => headers.authorization))], [undefined]);
  });
});
