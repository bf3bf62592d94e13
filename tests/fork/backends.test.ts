// A provider is many backends behind one URL. One may lag behind the fork block, or have dropped it in a reorg.
import assert from "node:assert/strict";
import { after, before, describe, it, type TestContext } from "node:test";
import { pad } from "viem";
import { newFolder } from "../harness/folders.ts";
import type { RunningNode } from "../harness/node.ts";
import { COUNTER, STRANGER, add, balance, count, deployCounter, refusal, type Log, type Request } from "./chain.ts";
import { limitLogs } from "./limits.ts";
import { PROVIDERS } from "./providers.ts";
import type { Call, FaultyProxy } from "./proxy.ts";
import { CHAIN_ID, UPSTREAMS, proxyTo, start, useUpstream } from "./upstream.ts";

const namesHash = ({ params }: Call) => params.some((param) => Object.hasOwn(Object(param), "blockHash"));

describe("a fork through backends that disagree", () => {
  const upstream = useUpstream("Anvil");

  /** At block 3, which adds three and has a log. */
  async function forkAtThree(t: TestContext, ...flags: string[]) {
    const proxy = await proxyTo(t, upstream.node);
    const node = await start(t, "--fork.url", `${proxy.http}@3`, "--fork.retries", "2", ...flags);
    proxy.trips = [];
    return { node, proxy };
  }

  const READS: Record<string, Request> = {
    "a slot at the fork block": ["eth_getStorageAt", COUNTER, "0x0", "0x3"],
    "a slot at its parent": ["eth_getStorageAt", COUNTER, "0x0", "0x2"],
    "the fork block's transactions": ["eth_getBlockByNumber", "0x3", true],
    "its parent": ["eth_getBlockByNumber", "0x2", false],
    "its receipts": ["eth_getBlockReceipts", "0x3"],
    "its logs": ["eth_getLogs", { fromBlock: "0x3", toBlock: "0x3" }],
    "logs up to it": ["eth_getLogs", { fromBlock: "0x0", toBlock: "0x3" }],
  };

  /** While the backend misleads, the fork gives the truth or an error. Afterwards it gives the truth, and so does its cache. */
  async function assertNotMisled(t: TestContext, request: Request, edit: FaultyProxy["edit"]) {
    const cache = ["--fork.cacheDir", newFolder()];
    const { node, proxy } = await forkAtThree(t, ...cache);
    const truth = await upstream.node.rpc(...request);
    proxy.edit = edit;
    const { result, error } = await node.reply(...request);
    if (error) assert.match(error.message, /upstream/);
    else assert.deepEqual(result, truth);
    proxy.edit = undefined;
    assert.deepEqual(await node.rpc(...request), truth);
    assert.deepEqual(await (await start(t, "--fork.offline", ...cache)).rpc(...request), truth);
  }

  describe("when one has only block 1", () => {
    // geth has null for a block that it lacks and an error for its state. Older versions cut a range of logs short.
    const lagging: FaultyProxy["edit"] = (call, { result }) => {
      const { method } = call;
      if (method === "eth_getLogs" && !namesHash(call)) return { result: (result as Log[]).filter(({ blockNumber }) => Number(blockNumber) <= 1) };
      if (method === "eth_blockNumber") return { result: "0x1" };
      if (/^eth_get(Block|Transaction(ByHash|Receipt))/.test(method)) {
        const { number, blockNumber } = Object([result].flat()[0]);
        return Number(number ?? blockNumber) <= 1 ? undefined : { result: null };
      }
      return { error: { code: -32000, message: "header not found" } };
    };
    for (const [what, request] of Object.entries(READS)) it(`is not misled about ${what}`, (t) => assertNotMisled(t, request, lagging));

    it("checks each batch of a request that takes several, as each may reach another backend", async (t) => {
      const { node, proxy } = await forkAtThree(t, "--fork.batchSize", "2");
      limitLogs(proxy, { ...PROVIDERS.Alchemy.logs!, mostBlocks: 1 });
      const request = READS["logs up to it"];
      assert.deepEqual(await node.rpc(...request), await upstream.node.rpc(...request));
      const asksForLogs = proxy.trips.map(({ calls }) => calls.map(({ method }) => method)).filter((methods) => methods.includes("eth_getLogs"));
      assert.deepEqual(new Set(asksForLogs.map(String)), new Set(["eth_getBlockByNumber,eth_getLogs"]));
    });

    it("does not remember that a transaction or a block was unknown, here or in the next run", async (t) => {
      const cache = ["--fork.cacheDir", newFolder()];
      const { transactionHash, blockHash } = upstream.addTwo;
      const find = (node: RunningNode) => Promise.all([node.reply("eth_getTransactionReceipt", transactionHash), node.reply("eth_getBlockByHash", blockHash, false)]);
      const truth = (await find(upstream.node)).map(({ result }) => result);
      const first = await forkAtThree(t, ...cache);
      first.proxy.edit = lagging;
      await find(first.node);
      const second = await forkAtThree(t, ...cache);
      first.proxy.edit = undefined;
      for (const { node } of [second, first]) assert.deepEqual((await find(node)).map(({ result }) => result), truth);
    });

    it("starts at a block that the first backend to answer lacks", async (t) => {
      const proxy = await proxyTo(t, upstream.node);
      proxy.edit = (call, reply) => (proxy.trips.length === 1 && call.method !== "eth_chainId" ? lagging(call, reply) : undefined);
      assert.equal(await count(await start(t, "--fork.url", `${proxy.http}@3`)), 10);
    });
  });

  describe("when a reorg has replaced the fork block and its parent", () => {
    let rival: RunningNode;
    before(async () => {
      rival = await UPSTREAMS.Anvil("--chain-id", String(CHAIN_ID));
      await deployCounter(rival, 5n);
      for (const amount of [200n, 300n, 400n]) await add(rival, amount);
    });
    after(() => rival.stop());

    const replaced: FaultyProxy["edit"] = ({ method, params }) => rival.reply(method, ...params);
    /** geth still serves a dropped block, and its state for a while, by hash. */
    const keptByHash: FaultyProxy["edit"] = (call, reply) => {
      const asked = JSON.stringify(call.params);
      return [upstream.addTwo, upstream.addThree].some(({ blockHash }) => asked.includes(blockHash)) ? undefined : replaced(call, reply);
    };
    for (const [what, request] of Object.entries(READS)) it(`is not misled about ${what}`, (t) => assertNotMisled(t, request, replaced));

    it("goes on with the dropped block's state, where that is kept, and refuses its parent's", async (t) => {
      const { node, proxy } = await forkAtThree(t);
      proxy.edit = keptByHash;
      await add(node, 1n);
      assert.equal(await count(node), 11);
      await assert.rejects(count(node, 2), /reorganised/);
    });

    it("does not take a transaction of the new block for its own", async (t) => {
      const { node, proxy } = await forkAtThree(t);
      const [hash] = (await rival.rpc<any>("eth_getBlockByNumber", "0x3", false)).transactions;
      proxy.edit = keptByHash;
      for (const method of ["eth_getTransactionByHash", "eth_getTransactionReceipt"]) assert.equal((await node.reply(method, hash)).result ?? null, null, method);
    });

    it("does not give the new block for an orphan's hash", async (t) => {
      const { node, proxy } = await forkAtThree(t);
      const orphan = await rival.rpc<any>("eth_getBlockByNumber", "0x1", false);
      orphan.hash = pad("0xdead");
      proxy.edit = ({ method, params }) => (method === "eth_getBlockByHash" && params[0] === orphan.hash ? { result: orphan } : undefined);
      assert.equal((await node.rpc<any>("eth_getBlockByHash", orphan.hash, false))?.hash ?? orphan.hash, orphan.hash);
    });
  });

  it("asks for state by the block's hash (EIP-1898)", async (t) => {
    const { node, proxy } = await forkAtThree(t);
    assert.equal(await count(node), 10);
    const blocks = proxy.calls.filter(({ method }) => /^eth_get(Balance|Code|StorageAt|TransactionCount)$/.test(method)).map(({ params }) => params.at(-1));
    assert.ok(blocks.length > 0);
    assert.deepEqual(blocks, Array(blocks.length).fill({ blockHash: upstream.addThree.blockHash }));
  });

  const NO_HASHES = {
    "invalid parameters": -32602,
    "invalid argument 1: json: cannot unmarshal object into Go value of type string": -32602,
    "Internal server error": -32603,
  };
  for (const [message, code] of Object.entries(NO_HASHES)) {
    it(`asks by number once a hash gets "${message}"`, async (t) => {
      const proxy = await proxyTo(t, upstream.node);
      proxy.refuse = (call) => (namesHash(call) ? { error: { code, message } } : undefined);
      const node = await start(t, "--fork.url", `${proxy.http}@5`);
      assert.equal(await count(node), 10);
      proxy.trips = [];
      assert.equal(await balance(node, STRANGER), 77n);
      assert.deepEqual(proxy.calls.filter(namesHash), []);
    });
  }

  for (const status of [400, 500]) {
    it(`asks by number once a message with a hash gets HTTP ${status}`, async (t) => {
      const proxy = await proxyTo(t, upstream.node);
      proxy.fault = ({ calls }) => (calls.some(namesHash) ? { status, body: "" } : undefined);
      assert.equal(await count(await start(t, "--fork.url", `${proxy.http}@5`)), 10);
      assert.ok(proxy.trips.length < 30, `${proxy.trips.length} messages`);
    });
  }

  it("goes on by hash after an error that passed by itself", async (t) => {
    const { node, proxy } = await forkAtThree(t);
    proxy.refuse = () => (proxy.trips.length === 1 ? { error: { code: -32603, message: "Internal server error" } } : undefined);
    await balance(node, STRANGER);
    Object.assign(proxy, { refuse: undefined, trips: [] });
    await balance(node, COUNTER);
    assert.ok(proxy.calls.length > 0 && proxy.calls.every(namesHash));
  });

  it("does not ask by number because a hash is unknown", async (t) => {
    const { node, proxy } = await forkAtThree(t);
    proxy.refuse = (call) => (namesHash(call) ? { error: { code: -32000, message: "header for hash not found" } } : undefined);
    assert.match(await refusal(node, "eth_getBalance", STRANGER, "latest"), /header for hash not found/);
  });
});
