import assert from "node:assert/strict";
import { parseGwei } from "viem";
import { STRANGER, alice, bob } from "../accounts.ts";
import type { Client } from "../viem-client.ts";
import { mineOne, pay, type Check } from "./check.ts";

const gasPrice = parseGwei("5");

/** Leaves in the pool one executable transaction from each of Alice and Bob, and one of Alice's behind a nonce gap. */
async function fillPool(client: Client) {
  await client.setAutomine(false);
  return {
    alices: await pay(client, { gasPrice, nonce: 0 }),
    queued: await pay(client, { gasPrice, nonce: 2 }),
    bobs: await pay(client, { gasPrice, nonce: 0, account: bob.address }),
  };
}

/** Peers differ on the case of these keys. */
function entriesOf<T>(section: Record<string, T>, { address }: { address: string }): T {
  return Object.entries(section).find(([sender]) => sender.toLowerCase() === address.toLowerCase())![1];
}

export const POOL_CHECKS: Check[] = [
  {
    actions: ["getTxpoolStatus"],
    effect: "counts executable and queued transactions",
    async run(client) {
      await fillPool(client);
      assert.deepEqual(await client.getTxpoolStatus(), { pending: 2, queued: 1 });
    },
  },
  {
    actions: ["getTxpoolContent"],
    effect: "lists transactions by sender and nonce",
    async run(client) {
      const hashes = await fillPool(client);
      const { pending, queued } = await client.getTxpoolContent();
      assert.deepEqual(
        [entriesOf(pending, alice)[0].hash, entriesOf(queued, alice)[2].hash, entriesOf(pending, bob)[0].hash],
        [hashes.alices, hashes.queued, hashes.bobs],
      );
    },
  },
  {
    actions: ["inspectTxpool"],
    effect: "sums each transaction up as geth does",
    async run(client) {
      await fillPool(client);
      const { pending, queued } = await client.inspectTxpool();
      const summary = `${STRANGER}: 1 wei + 21000 gas × ${gasPrice} wei`;
      assert.deepEqual([entriesOf(pending, alice), entriesOf(queued, alice)], [{ 0: summary }, { 2: summary }]);
    },
  },
  {
    actions: ["dropTransaction"],
    effect: "keeps one transaction out of the next block",
    async run(client) {
      const { alices, bobs } = await fillPool(client);
      await client.dropTransaction({ hash: bobs });
      assert.deepEqual((await mineOne(client)).transactions, [alices]);
    },
  },
  {
    actions: ["removePoolTransactions"],
    effect: "drops all that one sender has waiting",
    async run(client) {
      const { bobs } = await fillPool(client);
      await client.removePoolTransactions({ address: alice.address });
      assert.deepEqual(await client.getTxpoolStatus(), { pending: 1, queued: 0 });
      assert.deepEqual((await mineOne(client)).transactions, [bobs]);
    },
  },
  {
    actions: ["dropAllTransactions"],
    effect: "empties the pool",
    async run(client) {
      await fillPool(client);
      await client.dropAllTransactions();
      assert.deepEqual(await client.getTxpoolStatus(), { pending: 0, queued: 0 });
    },
  },
];
