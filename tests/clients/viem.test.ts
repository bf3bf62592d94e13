import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as viem from "viem";
import { Counter, Token } from "../harness/contracts.ts";
import { STRANGER, alice, bob } from "./accounts.ts";
import { TRANSPORTS } from "./connection.ts";
import { ORDER } from "./typed-data.ts";
import { until } from "../harness/until.ts";
import { connectViem, deploy, mined, type Client } from "./viem-client.ts";

const payment = { account: alice, to: STRANGER, value: 1n, gas: 21_000n } as const;
const fees = { maxFeePerGas: viem.parseGwei("10"), maxPriorityFeePerGas: viem.parseGwei("2") };

/** The error of class `kind` among the causes of the action's failure. */
async function causeOf<E>(action: Promise<unknown>, kind: new (...args: any[]) => E): Promise<E> {
  const error = await action.then(
    () => assert.fail("the action succeeded"),
    (error: viem.BaseError) => error,
  );
  const cause = error.walk((cause) => cause instanceof kind);
  assert.ok(cause, `viem did not see a ${kind.name} in: ${error.message}`);
  return cause as E;
}

for (const transport of TRANSPORTS) {
  describe(`viem over ${transport}: contracts`, () => {
    it("deploys at the address that sender and nonce give", async (t) => {
      const { client } = await connectViem(t, transport);
      const counter = await deploy(client, Counter, 7n);
      assert.equal(viem.getAddress(counter.address), viem.getContractAddress({ from: alice.address, nonce: 0n }));
      assert.equal(await client.getCode(counter), Counter.deployedBytecode);
      assert.equal(await client.readContract({ ...counter, functionName: "count" }), 7n);
    });

    it("keeps a write, drops a simulation, and reads the past", async (t) => {
      const { client } = await connectViem(t, transport);
      const counter = await deploy(client, Counter, 7n);
      const { result, request } = await client.simulateContract({ ...counter, functionName: "add", args: [5n] });
      assert.equal(result, 12n);
      await mined(client, client.writeContract(request));
      assert.equal(await client.readContract({ ...counter, functionName: "count" }), 12n);
      assert.equal(await client.readContract({ ...counter, functionName: "count", blockNumber: 1n }), 7n);
    });

    it("estimates enough gas for a call that earns a refund", async (t) => {
      const { client } = await connectViem(t, transport);
      const token = await deploy(client, Token, 100n);
      const emptying = { ...token, functionName: "transfer", args: [STRANGER, 100n] };
      const gas = await client.estimateContractGas(emptying);
      const receipt = await mined(client, client.writeContract({ ...emptying, gas }));
      assert.equal(receipt.status, "success");
      // EIP-3529 refunds 4,800 for the cleared slot, but only after the run.
      assert.ok(gas >= receipt.gasUsed + 4_800n);
    });

    it("calls code and storage that only an override puts there", async (t) => {
      const { client } = await connectViem(t, transport);
      const stateDiff = [{ slot: viem.zeroHash, value: viem.toHex(9, { size: 32 }) }];
      const stateOverride = [{ address: STRANGER, code: Counter.deployedBytecode, stateDiff }];
      const read = { address: STRANGER, abi: Counter.abi as viem.Abi, functionName: "count", stateOverride };
      assert.equal(await client.readContract(read), 9n);
      assert.equal(await client.getCode({ address: STRANGER }), undefined);
    });
  });

  describe(`viem over ${transport}: events`, () => {
    it("selects past logs by indexed argument and by block range", async (t) => {
      const { client } = await connectViem(t, transport);
      const counter = await deploy(client, Counter, 0n);
      for (const [account, amount] of [[alice, 1n], [bob, 2n], [alice, 3n]] as const) {
        await mined(client, client.writeContract({ ...counter, account, functionName: "add", args: [amount] }));
      }
      const amounts = async (filter: object) =>
        (await client.getContractEvents({ ...counter, eventName: "Added", ...filter })).map((log: any) => log.args.amount);
      assert.deepEqual(await amounts({ fromBlock: 0n, args: { by: alice.address } }), [1n, 3n]);
      assert.deepEqual(await amounts({ fromBlock: 3n, toBlock: 3n }), [2n]);
    });

    it("hands over each log of a filter once, until it is uninstalled", async (t) => {
      const { client } = await connectViem(t, transport);
      const counter = await deploy(client, Counter, 0n);
      const filter = await client.createContractEventFilter({ ...counter, eventName: "Added" });
      const receipt = await mined(client, client.writeContract({ ...counter, functionName: "add", args: [1n] }));
      const changes = await client.getFilterChanges({ filter });
      assert.deepEqual(changes.map((log) => log.transactionHash), [receipt.transactionHash]);
      assert.deepEqual(await client.getFilterChanges({ filter }), []);
      assert.equal(await client.uninstallFilter({ filter }), true);
      assert.equal(await client.uninstallFilter({ filter }), false);
    });

    it("watches events, pending transactions and blocks", async (t) => {
      const { client, node } = await connectViem(t, transport);
      const counter = await deploy(client, Counter, 10n);
      const [events, pending, blocks]: any[][] = [[], [], []];
      const stops = [
        client.watchContractEvent({ ...counter, eventName: "Added", onLogs: (logs) => events.push(...logs) }),
        client.watchPendingTransactions({ onTransactions: (hashes) => pending.push(...hashes) }),
        client.watchBlocks({ onBlock: (block) => blocks.push(block.hash) }),
      ];
      try {
        // viem does not say when a watcher is in place, so traffic flows until each has reported.
        const add = (amount: bigint) => mined(client, client.writeContract({ ...counter, functionName: "add", args: [amount] }));
        await until(async () => (await add(0n)) && events.length && pending.length && blocks.length);

        const { transactionHash, blockHash } = await add(5n);
        await until(() => events.at(-1).transactionHash === transactionHash);
        await until(() => pending.includes(transactionHash) && blocks.includes(blockHash));
        assert.deepEqual(events.at(-1).args, { by: alice.address, amount: 5n, total: 15n });
        assert.equal(new Set(events.map((log) => log.transactionHash)).size, events.length);
      } finally {
        stops.forEach((stop) => stop());
        // viem polls for ever unless it gets to uninstall its two filters before the node stops.
        for (const id of ["0x1", "0x2"]) await until(async () => (await node.reply("eth_getFilterChanges", id)).error);
      }
    });
  });

  describe(`viem over ${transport}: errors`, () => {
    const reverts = [
      ["a revert reason", { functionName: "failWithReason" }, "Error", ["counter says no"]],
      ["a custom error", { functionName: "failWithError", args: [101n] }, "TooLarge", [101n, 100n]],
      ["a panic", { functionName: "divide", args: [0n] }, "Panic", [0x12n]],
    ] as const;
    for (const [what, call, errorName, args] of reverts) {
      it(`decodes ${what} from a call, an estimate and a write`, async (t) => {
        const { client } = await connectViem(t, transport);
        const request = { ...(await deploy(client, Counter, 0n)), ...call, account: alice };
        for (const action of ["simulateContract", "estimateContractGas", "writeContract"]) {
          const { data } = await causeOf((client as any)[action](request), viem.ContractFunctionRevertedError);
          assert.deepEqual([data?.errorName, data?.args], [errorName, args]);
        }
      });
    }

    it("mines a reverting transaction that brings its own gas", async (t) => {
      const { client } = await connectViem(t, transport);
      const counter = await deploy(client, Counter, 0n);
      const receipt = await mined(client, client.writeContract({ ...counter, functionName: "failWithReason", gas: 100_000n }));
      assert.equal(receipt.status, "reverted");
      assert.equal(await client.readContract({ ...counter, functionName: "count" }), 0n);
    });

    const refusals = [
      ["insufficient funds", { value: viem.parseEther("1000000") }, viem.InsufficientFundsError],
      ["a nonce that is too low", { nonce: 0, value: 2n }, viem.NonceTooLowError],
      ["gas under the intrinsic cost", { gas: 20_999n }, viem.IntrinsicGasTooLowError],
    ] as const;
    const pay = (client: Client, change: object = {}) => client.sendTransaction({ ...payment, ...fees, nonce: 1, ...change });
    for (const [what, change, kind] of refusals) {
      it(`classifies ${what}`, async (t) => {
        const { client } = await connectViem(t, transport);
        await mined(client, pay(client, { nonce: 0 }));
        await causeOf(pay(client, change), kind);
        assert.equal(await client.getTransactionCount({ address: alice.address, blockTag: "pending" }), 1);
      });
    }

    it("refuses an underpriced replacement, and mines a well-priced one in the first one's place", async (t) => {
      const { client } = await connectViem(t, transport);
      await client.setAutomine(false);
      const first = await pay(client, { nonce: 0 });
      await assert.rejects(pay(client, { nonce: 0, value: 2n }), { details: /replacement transaction underpriced/ });
      const doubled = { maxFeePerGas: 2n * fees.maxFeePerGas, maxPriorityFeePerGas: 2n * fees.maxPriorityFeePerGas };
      const second = await pay(client, { nonce: 0, ...doubled });
      await client.mine({ blocks: 1 });
      assert.deepEqual((await client.getBlock()).transactions, [second]);
      await assert.rejects(client.getTransaction({ hash: first }), viem.TransactionNotFoundError);
    });
  });

  // RFC 6979 makes signatures deterministic, so the node's must be viem's own, byte for byte.
  describe(`viem over ${transport}: signing by the node`, () => {
    it("signs text and raw bytes by EIP-191", async (t) => {
      const { client } = await connectViem(t, transport);
      for (const message of ["héllo", { raw: "0x00ff" }] as const) {
        assert.equal(await client.signMessage({ message }), await alice.signMessage({ message }));
      }
    });

    it("signs typed data by EIP-712", async (t) => {
      const { client } = await connectViem(t, transport);
      assert.equal(await client.signTypedData(ORDER), await alice.signTypedData(ORDER));
    });

    it("signs a transaction without sending it", async (t) => {
      const { client } = await connectViem(t, transport);
      const transaction = { to: STRANGER, value: 1n, gas: 21_000n, nonce: 0, ...fees };
      const expected = await alice.signTransaction({ ...transaction, chainId: client.chain.id });
      assert.equal(await client.signTransaction(transaction), expected);
      assert.equal(await client.getTransactionCount({ address: alice.address, blockTag: "pending" }), 0);
    });

    it("verifies a signature with viem's deployless call", async (t) => {
      const { client } = await connectViem(t, transport);
      const signed = { message: "hello", signature: await client.signMessage({ message: "hello" }) };
      assert.equal(await client.verifyMessage({ ...signed, address: alice.address }), true);
      assert.equal(await client.verifyMessage({ ...signed, address: bob.address }), false);
    });
  });
}
