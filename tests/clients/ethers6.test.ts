import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Contract, Transaction, Wallet, getCreateAddress, parseEther, parseUnits, type EventLog } from "ethers";
import { Counter } from "../harness/contracts.ts";
import { STRANGER, alice, bob, keyOf } from "./accounts.ts";
import { ENVELOPES, delegationTo } from "./envelopes.ts";
import { connectEthers, deployCounter } from "./ethers-client.ts";
import { TRANSPORTS } from "./connection.ts";
import { ORDER } from "./typed-data.ts";
import { until } from "../harness/until.ts";

const payment = { to: STRANGER, value: 1n, gasLimit: 21_000n, nonce: 0, gasPrice: parseUnits("5", "gwei") };

for (const transport of TRANSPORTS) {
  describe(`ethers 6 over ${transport}: contracts`, () => {
    it("deploys at the address that sender and nonce give", async (t) => {
      const { signer } = await connectEthers(t, transport);
      const counter = await deployCounter(signer, 7n);
      assert.equal(counter.target, getCreateAddress({ from: alice.address, nonce: 0 }));
      assert.equal(await counter.getDeployedCode(), Counter.deployedBytecode);
      assert.equal(await counter.count(), 7n);
    });

    it("keeps a write, drops a static call, and reads the past", async (t) => {
      const { wallet } = await connectEthers(t, transport);
      const counter = await deployCounter(wallet, 7n);
      assert.equal(await counter.add.staticCall(5n), 12n);
      const receipt = await (await counter.add(5n)).wait();
      assert.deepEqual([...receipt.logs[0].args], [alice.address, 5n, 12n]);
      assert.deepEqual(await Promise.all([counter.count(), counter.count({ blockTag: 1 })]), [12n, 7n]);
    });

    it("gives each of many parallel sends its own nonce", async (t) => {
      const { provider, signer } = await connectEthers(t, transport);
      const sent = await Promise.all([1n, 2n, 4n, 8n].map((value) => signer.sendTransaction({ to: STRANGER, value })));
      assert.deepEqual(sent.map(({ nonce }) => nonce).sort(), [0, 1, 2, 3]);
      await Promise.all(sent.map((transaction) => transaction.wait()));
      assert.equal(await provider.getBalance(STRANGER), 15n);
    });
  });

  describe(`ethers 6 over ${transport}: events`, () => {
    it("selects past logs by indexed argument", async (t) => {
      const { provider, signer } = await connectEthers(t, transport);
      const counter = await deployCounter(signer, 0n);
      await (await counter.add(1n)).wait();
      await (await (counter.connect(await provider.getSigner(1)) as Contract).add(2n)).wait();
      const logs = (await counter.queryFilter(counter.filters.Added(bob.address))) as EventLog[];
      assert.deepEqual(logs.map(({ args }) => [...args]), [[bob.address, 2n, 3n]]);
    });

    it("tells listeners of events, pending transactions and blocks", async (t) => {
      const { provider, signer } = await connectEthers(t, transport);
      const counter = await deployCounter(signer, 10n);
      const [events, pending, blocks]: unknown[][] = [[], [], []];
      await counter.on("Added", (by, amount, total) => events.push([by, amount, total]));
      await provider.on("pending", (hash) => pending.push(hash));
      await provider.on("block", (number) => blocks.push(number));
      // ethers does not say when a listener is in place, so traffic flows until each has reported.
      const add = async (amount: bigint) => (await counter.add(amount)).wait();
      await until(async () => (await add(0n)) && events.length && pending.length && blocks.length);

      const { hash, blockNumber } = await add(5n);
      await until(() => pending.includes(hash) && blocks.includes(blockNumber));
      await until(() => (events.at(-1) as unknown[])[1] !== 0n);
      assert.deepEqual(events.at(-1), [alice.address, 5n, 15n]);
    });
  });

  describe(`ethers 6 over ${transport}: errors`, () => {
    const reverts = [
      ["a revert reason", "failWithReason", [], "Error", ["counter says no"]],
      ["a custom error", "failWithError", [101n], "TooLarge", [101n, 100n]],
      ["a panic", "divide", [0n], "Panic", [0x12n]],
    ] as const;
    for (const [what, method, args, errorName, errorArgs] of reverts) {
      it(`finds the data of ${what} in a call, an estimate and a send`, async (t) => {
        const { signer } = await connectEthers(t, transport);
        const counter = await deployCounter(signer, 0n);
        const expected = { code: "CALL_EXCEPTION", data: counter.interface.encodeErrorResult(errorName, errorArgs) };
        for (const action of ["staticCall", "estimateGas", "send"] as const) {
          await assert.rejects(counter[method][action](...args), expected);
        }
      });
    }

    it("reports a mined revert when it waits", async (t) => {
      const { signer } = await connectEthers(t, transport);
      const sent = await (await deployCounter(signer, 0n)).failWithReason({ gasLimit: 100_000n });
      await assert.rejects(sent.wait(), (error: any) => error.code === "CALL_EXCEPTION" && error.receipt.status === 0);
    });

    for (const [who, role] of [["ethers", "wallet"], ["the node", "signer"]] as const) {
      it(`classifies insufficient funds, a low nonce and an underpriced replacement signed by ${who}`, async (t) => {
        const { node, [role]: sender } = await connectEthers(t, transport);
        const pay = (change: object = {}) => sender.sendTransaction({ ...payment, ...change });
        await assert.rejects(pay({ value: parseEther("1000000") }), { code: "INSUFFICIENT_FUNDS" });
        await (await pay()).wait();
        await assert.rejects(pay({ value: 2n }), { code: "NONCE_EXPIRED" });
        await node.rpc("evm_setAutomine", false);
        await pay({ nonce: 1 });
        await assert.rejects(pay({ nonce: 1, value: 2n }), { code: "REPLACEMENT_UNDERPRICED" });
      });
    }

    it("notices that a transaction was repriced", async (t) => {
      const { node, wallet } = await connectEthers(t, transport);
      await node.rpc("evm_setAutomine", false);
      const first = await wallet.sendTransaction(payment);
      const { hash } = await wallet.sendTransaction({ ...payment, gasPrice: 2n * payment.gasPrice });
      await node.rpc("evm_mine");
      await assert.rejects(first.wait(), { code: "TRANSACTION_REPLACED", reason: "repriced", hash });
    });
  });

  describe(`ethers 6 over ${transport}: signing by the node`, () => {
    it("gives the signatures that ethers makes itself, for messages and typed data", async (t) => {
      const { signer, wallet } = await connectEthers(t, transport);
      const typed = [ORDER.domain, ORDER.types, ORDER.message] as const;
      assert.equal(await signer.signMessage("héllo"), await wallet.signMessage("héllo"));
      assert.equal(await signer._legacySignMessage("héllo"), await wallet.signMessage("héllo"));
      assert.equal(await signer.signTypedData(...typed), await wallet.signTypedData(...typed));
    });
  });

  describe(`ethers 6 over ${transport}: transaction types`, () => {
    for (const { type, fields, gasUsed, price } of ENVELOPES) {
      it(`charges the protocol's price for type ${type}, and serves the fields that were signed`, async (t) => {
        const { provider, wallet } = await connectEthers(t, transport);
        const receipt = (await (await wallet.sendTransaction({ type, to: STRANGER, ...(fields as object) })).wait())!;
        const paid = price((await receipt.getBlock()).baseFeePerGas!);
        assert.deepEqual([receipt.type, receipt.gasUsed, receipt.gasPrice], [type, gasUsed, paid]);
        assert.equal(Transaction.from((await provider.getTransaction(receipt.hash))!).hash, receipt.hash);
      });
    }

    it("delegates an account with type 4", async (t) => {
      const { provider, wallet } = await connectEthers(t, transport);
      const address = await (await deployCounter(wallet, 100n)).getAddress();
      const authorizationList = [await new Wallet(keyOf(bob), provider).authorize({ address })];
      const delegated = new Contract(bob.address, Counter.abi, wallet);
      const receipt = await (await delegated.add(4n, { type: 4, authorizationList })).wait();
      assert.equal(receipt.type, 4);
      assert.equal(await provider.getCode(bob.address), delegationTo(address));
      assert.equal(await delegated.count(), 4n);
      assert.equal(Transaction.from((await provider.getTransaction(receipt.hash))!).hash, receipt.hash);
    });
  });
}
