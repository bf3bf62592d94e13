// A long chain: whether a block's cost and memory stay flat, and whether all of it can be reverted.
import assert from "node:assert/strict";
import { residentMiB } from "../nodes/memory.ts";
import { withNode, type Node } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost } from "../report/verdict.ts";
import type { Client } from "../rpc/client.ts";
import { balance, blockAt, height, payment, revert, send, stranger } from "../rpc/transactions.ts";
import { median, time, timeSteps } from "../timing.ts";
import { inBatches } from "./batches.ts";
import { bothSizes, terms } from "./terms.ts";

const [MOST_SLOWDOWN, MOST_KIB] = [1.3, 6];
const [WARM_UPS, ROUNDS] = [3, 9];

const recipient = (index: number) => stranger(terms.recipients ? index % terms.recipients : index);
const stretch = (client: Client, first: number) => timeSteps(terms.steps, (index) => send(client, payment(recipient(first + index))));

async function tryStretch(client: Client, first: number): Promise<number> {
  const snapshot = await client.rpc("evm_snapshot");
  const cost = await stretch(client, first);
  await revert(client, snapshot);
  return cost;
}

/** A machine's speed drifts while a chain grows. So the first stretch runs on a fresh node, in turns with the last. */
async function compareEnds(long: Client, height: number): Promise<[number, number]> {
  const [firsts, lasts]: [number[], number[]] = [[], []];
  await withNode("devnode", {}, async (fresh) => {
    for (let round = 0; round < WARM_UPS + ROUNDS; round++) {
      firsts.push(await tryStretch(fresh.client, 0));
      // New addresses each time, so that their paths are in no cache.
      lasts.push(await tryStretch(long, height + round * terms.steps));
    }
  });
  return [median(firsts.slice(WARM_UPS)), median(lasts.slice(WARM_UPS))];
}

async function grow({ client, pid }: Node, blocks: number): Promise<void> {
  const [empty, genesis] = [residentMiB(pid), await blockAt(client, "latest")];
  const snapshot = await client.rpc("evm_snapshot");
  await inBatches(client, 0, blocks - terms.steps, (index) => [["eth_sendTransaction", payment(recipient(index))]]);
  const [first, last] = await compareEnds(client, blocks - terms.steps);
  await stretch(client, blocks - terms.steps);
  const kib = ((residentMiB(pid) - empty) * 1024) / blocks;
  assert.equal(await height(client), blocks);
  assert.equal(await balance(client, recipient(0)), Math.ceil(blocks / (terms.recipients || blocks)));

  const reverting = await time(() => revert(client, snapshot));
  assert.deepEqual(await blockAt(client, "latest"), genesis);
  assert.equal(await balance(client, recipient(0)), 0);
  await stretch(client, 0);
  assert.equal(await height(client), terms.steps);

  const slowdown = [times(last / first, 2), atMost(last / first, MOST_SLOWDOWN)];
  printRow(count(blocks), figure(first), figure(last), ...slowdown, figure(kib), atMost(kib, MOST_KIB, ""), figure(reverting));
}

export async function blocks(): Promise<void> {
  const caption =
    `Blocks of one transfer to ${terms.recipients ? `one of ${count(terms.recipients)} accounts` : "a new address"}. Times are milliseconds, ` +
    `of a transfer and its receipt (the median of ${ROUNDS} rounds) or of the one revert.`;
  const stretches = [`First ${count(terms.steps)}`, `Last ${count(terms.steps)}`];
  printHead(caption, "Blocks", ...stretches, "Ratio", "Goal", "KiB a block", "Goal", "Revert of all");
  for (const size of bothSizes(terms.blocks)) await withNode("devnode", {}, (node) => grow(node, size));
}
