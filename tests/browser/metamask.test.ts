// MetaMask keeps a dapp's filters and subscriptions in the wallet, and feeds them by polling the node over HTTP.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { describe, it, type TestContext } from "node:test";
import { PollingBlockTracker } from "@metamask/eth-block-tracker";
import { providerFromEngine, providerFromMiddleware } from "@metamask/eth-json-rpc-provider";
import { JsonRpcEngine, createAsyncMiddleware } from "@metamask/json-rpc-engine";
import { Interface, concat } from "ethers";
import { Counter } from "../harness/contracts.ts";
import { startDevnode } from "../harness/node.ts";
import { until } from "../harness/until.ts";

// This package ships no types.
const require = createRequire(import.meta.url);
const createFilterMiddleware = require("@metamask/eth-json-rpc-filters");
const createSubscriptionManager = require("@metamask/eth-json-rpc-filters/subscriptionManager.js");

const EXTENSION = "chrome-extension://nkbihfbeogaeaoehlefnkodbefgpgknn";
const COUNTER = new Interface(Counter.abi);
const ADDED = COUNTER.getEvent("Added")!.topicHash;

/** Passes each request on as the packages wrote it, with their UUIDs and large random numbers for ids. */
function forwardTo(url: string) {
  return createAsyncMiddleware<any, any>(async (request, response) => {
    const headers = { "content-type": "application/json", origin: EXTENSION };
    const reply: any = await (await fetch(url, { method: "POST", headers, body: JSON.stringify(request) })).json();
    assert.equal(reply.id, request.id);
    Object.assign(response, reply);
  });
}

/** Stacks the packages on a fresh node. `request` is what a dapp calls; `deploy` and `add` return receipts. */
async function openWallet(t: TestContext) {
  const node = await startDevnode();
  const provider = providerFromMiddleware(forwardTo(node.http));
  // The tracker's types name the CommonJS build of the provider's class, and this is its ES module build.
  const blockTracker = new PollingBlockTracker({ provider: provider as any, pollingInterval: 20 });
  const errors: unknown[] = [];
  blockTracker.on("error", (error) => errors.push(error));
  t.after(async () => {
    const whileRunning = [...errors];
    blockTracker.removeAllListeners("sync").removeAllListeners("latest");
    await node.stop();
    assert.deepEqual(whileRunning, []);
  });

  const subscriptions = createSubscriptionManager({ blockTracker, provider });
  const notifications: any[] = [];
  subscriptions.events.on("notification", ({ params }: any) => notifications.push(params));
  const engine = new JsonRpcEngine();
  engine.push(createFilterMiddleware({ blockTracker, provider }));
  engine.push(subscriptions.middleware);
  engine.push(forwardTo(node.http));
  const dapp = providerFromEngine(engine);
  const request = (method: string, ...params: any[]): Promise<any> => dapp.request({ method, params });

  const heights: number[] = [];
  blockTracker.on("latest", (number) => heights.push(Number(number)));
  await until(() => heights.length);

  const [from] = await request("eth_accounts");
  /** Resolves once the tracker has seen the transaction's block. */
  async function send(fields: object) {
    const hash = await request("eth_sendTransaction", { from, ...fields });
    const receipt = await until(() => request("eth_getTransactionReceipt", hash));
    await until(() => heights.includes(Number(receipt.blockNumber)));
    return receipt;
  }
  return {
    node,
    heights,
    request,
    deploy: () => send({ data: concat([Counter.bytecode, COUNTER.encodeDeploy([0])]) }),
    add: (to: string) => send({ to, data: COUNTER.encodeFunctionData("add", [1]) }),
    /** Polls a filter until it has given `count` changes. */
    async changes(filter: string, count: number) {
      const changes: any[] = [];
      await until(async () => changes.push(...(await request("eth_getFilterChanges", filter))) >= count);
      return changes;
    },
    /** Waits until a subscription has given `count` results. */
    async notified(id: string, count: number) {
      const results = () => notifications.filter(({ subscription }) => subscription === id).map(({ result }) => result);
      await until(() => results().length >= count);
      return results();
    },
  };
}

describe("MetaMask's block tracker", () => {
  it("follows the head through a transaction and a run of empty blocks", async (t) => {
    const { node, heights, deploy } = await openWallet(t);
    await deploy();
    assert.deepEqual(heights, [0, 1]);
    await node.rpc("anvil_mine", "0x5");
    await until(() => heights.at(-1) === 6);
  });
});

describe("MetaMask's filter middleware", () => {
  it("gives a block filter every hash, though the head jumps", async (t) => {
    const { node, request, changes } = await openWallet(t);
    const filter = await request("eth_newBlockFilter");
    await node.rpc("anvil_mine", "0x3");
    const blocks = await Promise.all(["0x1", "0x2", "0x3"].map((number) => node.rpc<any>("eth_getBlockByNumber", number, false)));
    assert.deepEqual(await changes(filter, 3), blocks.map(({ hash }) => hash));
  });

  it("gives a log filter one contract's new logs as changes, and its old ones on request", async (t) => {
    const { request, deploy, add, changes } = await openWallet(t);
    const [{ contractAddress: address }, { contractAddress: other }] = [await deploy(), await deploy()];
    const old = await add(address);
    const filter = await request("eth_newFilter", { address, topics: [ADDED], fromBlock: "earliest" });
    await add(other);
    const fresh = await add(address);
    assert.deepEqual(await changes(filter, 1), fresh.logs);
    assert.deepEqual(await request("eth_getFilterLogs", filter), [...old.logs, ...fresh.logs]);
  });

  it("makes subscriptions to heads and logs out of polling", async (t) => {
    const { request, deploy, add, notified } = await openWallet(t);
    const { contractAddress: address } = await deploy();
    const heads = await request("eth_subscribe", "newHeads");
    const logs = await request("eth_subscribe", "logs", { address });
    const receipt = await add(address);
    const [head] = await notified(heads, 1);
    assert.deepEqual([head.number, head.hash], [receipt.blockNumber, receipt.blockHash]);
    assert.deepEqual(Object.keys(head).filter((field) => head[field] === undefined), []);
    assert.deepEqual(await notified(logs, 1), receipt.logs);
  });
});
