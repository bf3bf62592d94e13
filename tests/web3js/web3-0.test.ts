// web3.js 0.20: callbacks, HTTP alone, and filters that it polls.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { after, before, describe, test } from "node:test";
import { promisify } from "node:util";
import { Counter } from "../harness/contracts.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { DIALECTS } from "./dialects.ts";

const Web3 = createRequire(import.meta.url)("web3-0");

type Callback = (error: unknown, result: unknown) => void;

/** Calls a method with a callback. Without one, this version blocks the process. */
const ask = (owner: any, method: string, ...params: unknown[]): Promise<any> =>
  promisify((callback: Callback) => owner[method](...params, callback))();

for (const [dialect, flags] of Object.entries(DIALECTS)) {
  describe(`web3.js 0.20 in ${dialect}`, () => {
    let node: RunningNode;
    let web3: any;
    let from: string;
    let to: string;

    before(async () => {
      node = await startDevnode(...flags);
      web3 = new Web3(new Web3.providers.HttpProvider(node.http));
      [from, to] = await ask(web3.eth, "getAccounts");
    });
    after(async () => {
      web3.reset();
      await node.stop();
    });

    const receiptOf = (hash: string) => until(() => ask(web3.eth, "getTransactionReceipt", hash));

    async function deployCounter(start: number) {
      const factory = web3.eth.contract(Counter.abi);
      const data = factory.new.getData(start, { data: Counter.bytecode });
      const gas = await ask(web3.eth, "estimateGas", { from, data });
      const receipt = await receiptOf(await ask(web3.eth, "sendTransaction", { from, data, gas }));
      return factory.at(receipt.contractAddress);
    }

    test("a transfer costs its value and 21,000 gas at the node's price", async () => {
      const value = web3.toWei(1, "ether");
      const gasPrice = await ask(web3.eth, "getGasPrice");
      const balance = await ask(web3.eth, "getBalance", from);
      const receipt = await receiptOf(await ask(web3.eth, "sendTransaction", { from, to, value, gasPrice }));
      assert.equal(receipt.gasUsed, 21_000);
      const spent = balance.minus(await ask(web3.eth, "getBalance", from));
      assert.equal(spent.toString(10), gasPrice.times(21_000).plus(value).toString(10));
    });

    test("a deployment and a call succeed with exactly the estimated gas", async () => {
      const counter = await deployCounter(5);
      assert.equal(await ask(web3.eth, "getCode", counter.address), Counter.deployedBytecode);
      const gas = await ask(counter.add, "estimateGas", 2, { from });
      const receipt = await receiptOf(await ask(counter.add, "sendTransaction", 2, { from, gas }));
      assert.equal(receipt.status, "0x1");
      assert.equal((await ask(counter.count, "call")).toNumber(), 7);
    });

    test("the estimate of a call that reverts fails with the reason", async () => {
      const counter = await deployCounter(0);
      await assert.rejects(ask(counter.failWithReason, "estimateGas", { from }), /counter says no/);
    });

    test("a watched event gives past logs and then new ones, for the indexed sender alone", async () => {
      const counter = await deployCounter(0);
      const add = async (amount: number, sender: string) =>
        receiptOf(await ask(counter.add, "sendTransaction", amount, { from: sender }));
      await add(1, from);
      const totals: number[] = [];
      const filter = counter.Added({ by: from }, { fromBlock: 0 });
      filter.watch((error: unknown, log: any) => totals.push(error ? NaN : log.args.total.toNumber()));
      await until(() => totals.length > 0);
      await add(10, to);
      await add(100, from);
      await until(() => totals.includes(111));
      assert.deepEqual(totals, [1, 111]);
      assert.equal(await ask(filter, "stopWatching"), true);
    });

    test("the latest and pending filters report a transaction's block and hash", async () => {
      const seen: Record<string, string[]> = { latest: [], pending: [] };
      for (const [kind, hashes] of Object.entries(seen)) {
        const filter = web3.eth.filter(kind, (_: unknown, hash: string) => hashes.push(hash));
        await until(() => filter.filterId);
      }
      const receipt = await receiptOf(await ask(web3.eth, "sendTransaction", { from, to, value: 1 }));
      await until(() => seen.latest.length > 0 && seen.pending.length > 0);
      assert.deepEqual(seen, { latest: [receipt.blockHash], pending: [receipt.transactionHash] });
    });
  });
}
