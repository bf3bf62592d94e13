// web3.js 4, which checks replies against schemas and replays a failed send to find its reason.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { Web3, WebSocketProvider } from "web3-4";
import { Counter } from "../harness/contracts.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { DIALECTS } from "./dialects.ts";

for (const [dialect, flags] of Object.entries(DIALECTS)) {
  describe(`web3.js 4 in ${dialect}`, { timeout: 60_000 }, () => {
    let node: RunningNode;
    let web3: Web3;
    let from: string;
    let to: string;

    before(async () => {
      node = await startDevnode(...flags);
      web3 = new Web3(node.http);
      [from, to] = await web3.eth.getAccounts();
    });
    after(() => node.stop());

    async function deployCounter(client: Web3, start: number) {
      const deployment = new client.eth.Contract(Counter.abi as any).deploy({ data: Counter.bytecode, arguments: [start] });
      return deployment.send({ from, gas: String(await deployment.estimateGas({ from })) }) as Promise<any>;
    }

    test("a transfer is of type 2, and pays the base fee and its tip", async () => {
      const receipt = await web3.eth.sendTransaction({ from, to, value: 1n });
      const transaction = await web3.eth.getTransaction(receipt.transactionHash);
      const { baseFeePerGas } = await web3.eth.getBlock(receipt.blockNumber);
      assert.equal(receipt.type, 2n);
      assert.equal(receipt.effectiveGasPrice, baseFeePerGas! + BigInt(transaction.maxPriorityFeePerGas!));
    });

    test("an account of the client's wallet signs, and the node mines it", async () => {
      const { address } = web3.eth.accounts.wallet.create(1)[0];
      await web3.eth.sendTransaction({ from, to: address, value: 10n ** 18n });
      const receipt = await web3.eth.sendTransaction({ from: address, to, value: 1n });
      assert.equal(receipt.from, address.toLowerCase());
      assert.equal(await web3.eth.getTransactionCount(address), 1n);
    });

    test("a contract is deployed, changed, and read now and at an old block", async () => {
      const counter = await deployCounter(web3, 5);
      const { events, blockNumber } = await counter.methods.add(2).send({ from });
      assert.equal(events.Added.returnValues.total, 7n);
      assert.equal(await counter.methods.count().call(), 7n);
      assert.equal(await counter.methods.count().call({}, blockNumber - 1n), 5n);
    });

    test("a revert's reason and a custom error's arguments reach the caller", async () => {
      const counter = await deployCounter(web3, 0);
      // Without this, web3.js does not ask why a mined send failed.
      counter.handleRevert = true;
      const { methods } = counter;
      await assert.rejects(methods.failWithReason().send({ from }), { reason: /counter says no/ });
      await assert.rejects(methods.failWithError(101).call(), ({ cause }: any) => {
        assert.deepEqual([cause.errorName, cause.errorArgs.amount, cause.errorArgs.limit], ["TooLarge", 101n, 100n]);
        return true;
      });
    });

    test("a batch is answered under the ids of its requests", async () => {
      const batch = new web3.BatchRequest();
      const listening = batch.add({ method: "net_listening", params: [] });
      const nonce = batch.add({ method: "eth_getTransactionCount", params: [from, "0x0"] });
      await batch.execute();
      assert.deepEqual([await listening, await nonce], [true, "0x0"]);
    });

    test("subscriptions over WebSocket give a send's block and its event", async (t) => {
      const provider = new WebSocketProvider(node.ws, {}, { autoReconnect: false });
      t.after(() => provider.disconnect());
      const client = new Web3(provider);
      const counter = await deployCounter(web3, 0);
      const heads: unknown[] = [];
      const logs: unknown[] = [];
      (await client.eth.subscribe("newHeads")).on("data", ({ hash }) => void heads.push(hash));
      const address = counter.options.address;
      (await client.eth.subscribe("logs", { address })).on("data", (log) => void logs.push(log.transactionHash));

      const receipt = await counter.methods.add(1).send({ from });
      await until(() => heads.length > 0 && logs.length > 0);
      assert.deepEqual([heads, logs], [[receipt.blockHash], [receipt.transactionHash]]);
    });
  });
}
