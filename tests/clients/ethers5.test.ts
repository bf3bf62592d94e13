import assert from "node:assert/strict";
import { describe, it, type TestContext } from "node:test";
import { ethers } from "ethers5";
import { Counter } from "../harness/contracts.ts";
import { STRANGER, alice, keyOf } from "./accounts.ts";
import { ENVELOPES } from "./envelopes.ts";
import { TRANSPORTS, connectTo, type Transport } from "./connection.ts";
import { ORDER } from "./typed-data.ts";
import { until } from "../harness/until.ts";

const { JsonRpcProvider, WebSocketProvider } = ethers.providers;

async function connect(t: TestContext, transport: Transport) {
  const { node, client: provider } = await connectTo(
    t,
    [],
    ({ http, ws }) =>
      transport === "http" ? Object.assign(new JsonRpcProvider(http), { pollingInterval: 20 }) : new WebSocketProvider(ws),
    async (provider) => {
      provider.removeAllListeners();
      if (provider instanceof WebSocketProvider) await provider.destroy();
    },
  );
  return { node, provider, signer: provider.getSigner(0), wallet: new ethers.Wallet(keyOf(alice), provider) };
}

async function deployCounter(signer: ethers.Signer, start: number) {
  return (await new ethers.ContractFactory(Counter.abi, Counter.bytecode, signer).deploy(start)).deployed();
}

for (const transport of TRANSPORTS) {
  describe(`ethers 5 over ${transport}`, () => {
    it("deploys, writes, and reads the present and the past", async (t) => {
      const { signer } = await connect(t, transport);
      const counter = await deployCounter(signer, 7);
      assert.equal(counter.address, ethers.utils.getContractAddress({ from: alice.address, nonce: 0 }));
      const { events } = await (await counter.add(5)).wait();
      assert.deepEqual(events[0].args.map(String), [alice.address, "5", "12"]);
      assert.equal(String(await counter.count()), "12");
      assert.equal(String(await counter.count({ blockTag: 1 })), "7");
    });

    it("hears an event, and finds it again among past logs", async (t) => {
      const { signer } = await connect(t, transport);
      const counter = await deployCounter(signer, 7);
      const heard: ethers.Event[] = [];
      counter.on("Added", (...args) => heard.push(args.at(-1)));
      const { hash } = await counter.add(5);
      await until(() => heard.length);
      const past = await counter.queryFilter(counter.filters.Added(alice.address));
      for (const events of [heard, past]) {
        assert.deepEqual(events.map((event) => [event.transactionHash, String(event.args!.total)]), [[hash, "12"]]);
      }
    });

    it("decodes a revert reason and a custom error", async (t) => {
      const { signer } = await connect(t, transport);
      const counter = await deployCounter(signer, 0);
      await assert.rejects(counter.callStatic.failWithReason(), { code: "CALL_EXCEPTION", reason: "counter says no" });
      await assert.rejects(counter.callStatic.failWithError(101), { code: "CALL_EXCEPTION", errorName: "TooLarge" });
      await assert.rejects(counter.failWithReason(), { code: "UNPREDICTABLE_GAS_LIMIT", reason: /counter says no/ });
    });

    it("classifies insufficient funds, a low nonce and an underpriced replacement", async (t) => {
      const { node, wallet } = await connect(t, transport);
      const pay = (nonce: number, value: bigint) =>
        wallet.sendTransaction({ to: STRANGER, gasLimit: 21_000, ...ENVELOPES[0].fields, nonce, value });
      await assert.rejects(pay(0, 10n ** 24n), { code: "INSUFFICIENT_FUNDS" });
      await (await pay(0, 1n)).wait();
      await assert.rejects(pay(0, 2n), { code: "NONCE_EXPIRED" });
      await node.rpc("evm_setAutomine", false);
      await pay(1, 1n);
      await assert.rejects(pay(1, 2n), { code: "REPLACEMENT_UNDERPRICED" });
    });

    it("gets from the node the signatures that it makes itself", async (t) => {
      const { signer, wallet } = await connect(t, transport);
      const typed = [ORDER.domain, ORDER.types, ORDER.message] as const;
      assert.equal(await signer.signMessage("héllo"), await wallet.signMessage("héllo"));
      assert.equal(await signer._signTypedData(...typed), await wallet._signTypedData(...typed));
    });

    it("sends types 0 to 2, and parses the blocks that hold them", async (t) => {
      const { provider, wallet } = await connect(t, transport);
      for (const { type, fields, gasUsed, price } of ENVELOPES) {
        const receipt = await (await wallet.sendTransaction({ type, to: STRANGER, ...(fields as object) })).wait();
        const { baseFeePerGas, transactions } = await provider.getBlockWithTransactions(receipt.blockHash);
        assert.deepEqual(transactions.map((mined) => [mined.hash, mined.type]), [[receipt.transactionHash, type]]);
        assert.equal(receipt.gasUsed.toBigInt(), gasUsed);
        assert.equal(receipt.effectiveGasPrice.toBigInt(), price(baseFeePerGas!.toBigInt()));
      }
    });
  });
}
