import assert from "node:assert/strict";
import { TransactionReceiptNotFoundError, parseGwei } from "viem";
import { STRANGER, alice, bob } from "../accounts.ts";
import { until } from "../../harness/until.ts";
import { mined, type Client } from "../viem-client.ts";
import { mineOne, pay, type Check } from "./check.ts";

const heightAndBalance = async (client: Client) => [await client.getBlockNumber(), await client.getBalance({ address: STRANGER })];

/** Mines blocks 1, 2 and 3, which pay the stranger 1, 2 and 4 wei. Returns the last receipt. */
async function payThrice(client: Client) {
  await mined(client, pay(client, { value: 1n }));
  await mined(client, pay(client, { value: 2n }));
  return mined(client, pay(client, { value: 4n }));
}

export const CHAIN_CHECKS: Check[] = [
  {
    actions: ["snapshot", "revert"],
    effect: "undo blocks, state and receipts",
    async run(client) {
      await mined(client, pay(client, { value: 8n }));
      const id = await client.snapshot();
      const { transactionHash: hash } = await payThrice(client);
      await client.revert({ id });
      assert.deepEqual(await heightAndBalance(client), [1n, 8n]);
      await assert.rejects(client.getTransactionReceipt({ hash }), TransactionReceiptNotFoundError);
    },
  },
  {
    actions: ["rollback"],
    effect: "removes the newest blocks",
    async run(client) {
      await payThrice(client);
      await client.rollback({ depth: 2 });
      assert.deepEqual(await heightAndBalance(client), [1n, 1n]);
    },
  },
  {
    actions: ["reorg"],
    effect: "replaces the newest blocks with others that hold the given transactions",
    async run(client) {
      await payThrice(client);
      const fields = { to: STRANGER, gas: 21_000n, gasPrice: parseGwei("5") };
      const signed = await bob.signTransaction({ ...fields, value: 16n, chainId: client.chain.id });
      const transactions = [
        { block: 0, transaction: signed },
        { block: 1, transaction: { ...fields, value: 32n, from: alice.address } },
      ];
      await client.reorg({ depth: 2, transactions });
      assert.deepEqual(await heightAndBalance(client), [3n, 1n + 16n + 32n]);
      assert.equal((await client.getTransaction({ blockNumber: 2n, index: 0 })).value, 16n);
      assert.equal((await client.getTransaction({ blockNumber: 3n, index: 0 })).value, 32n);
    },
  },
  {
    actions: ["reset"],
    effect: "starts again from genesis when it names no fork",
    async run(client) {
      await payThrice(client);
      await client.reset();
      assert.deepEqual(await heightAndBalance(client), [0n, 0n]);
      assert.equal(await client.getTransactionCount(alice), 0);
    },
  },
  {
    actions: ["setChainId"],
    effect: "changes the id that is reported and signed for",
    async run(client) {
      await client.setChainId({ chainId: 777 });
      assert.equal(await client.getChainId(), 777);
      const { transactionHash: hash } = await mined(client, pay(client, { chain: null }));
      assert.equal((await client.getTransaction({ hash })).chainId, 777);
    },
  },
  {
    actions: ["getMetadata"],
    effect: "describes the node and its head",
    async run(client, node) {
      const head = await mineOne(client);
      const { instanceId, ...metadata } = await client.getMetadata();
      assert.match(instanceId, /^0x[0-9a-f]{64}$/);
      assert.deepEqual(metadata, {
        chainId: client.chain.id,
        clientVersion: await node.rpc("web3_clientVersion"),
        latestBlockHash: head.hash,
        latestBlockNumber: 1n,
      });
    },
  },
  {
    actions: ["setLoggingEnabled"],
    effect: "stops and resumes the log of transactions",
    async run(client, node) {
      await client.setLoggingEnabled(false);
      const unlogged = await mined(client, pay(client));
      await client.setLoggingEnabled(true);
      const logged = await mined(client, pay(client));
      await until(() => node.output().includes(logged.transactionHash));
      assert.ok(!node.output().includes(unlogged.transactionHash));
    },
  },
];
