// A long chain: whether a block's cost and memory stay flat, and whether all of it can be reverted.
import assert from "node:assert/strict";
import { residentMiB } from "../nodes/memory.ts";
import { withNode, type Node } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost } from "../report/verdict.ts";
import { balance, blockAt, height, payment, revert, send, stranger } from "../rpc/transactions.ts";
import { time, timeSteps } from "../timing.ts";
import { inBatches } from "./batches.ts";
import { bothSizes, terms } from "./terms.ts";

const [MOST_SLOWDOWN, MOST_KIB] = [1.3, 6];
const WARM_UPS = 5;

async function grow({ client, pid }: Node, blocks: number): Promise<void> {
  const stretch = (first: number) => timeSteps(terms.steps, (index) => send(client, payment(stranger(first + index))));
  // Read before the warm-up, whose freed memory the first blocks will use again.
  const [empty, genesis] = [residentMiB(pid), await blockAt(client, "latest")];
  for (let round = 0; round < WARM_UPS; round++) {
    const snapshot = await client.rpc("evm_snapshot");
    await stretch(0);
    await revert(client, snapshot);
  }

  const snapshot = await client.rpc("evm_snapshot");
  const first = await stretch(0);
  await inBatches(client, terms.steps, blocks - terms.steps, (index) => [["eth_sendTransaction", payment(stranger(index))]]);
  const last = await stretch(blocks - terms.steps);
  const kib = ((residentMiB(pid) - empty) * 1024) / blocks;
  assert.equal(await height(client), blocks);
  assert.equal(await balance(client, stranger(blocks >> 1)), 1);

  const reverting = await time(() => revert(client, snapshot));
  assert.deepEqual(await blockAt(client, "latest"), genesis);
  assert.equal(await balance(client, stranger(blocks >> 1)), 0);
  await stretch(0);
  assert.equal(await height(client), terms.steps);

  const slowdown = [times(last / first, 2), atMost(last / first, MOST_SLOWDOWN)];
  printRow(count(blocks), figure(first), figure(last), ...slowdown, figure(kib), atMost(kib, MOST_KIB, ""), figure(reverting));
}

export async function blocks(): Promise<void> {
  const caption = "Blocks of one transfer to a new address. Times are milliseconds, of a transfer and its receipt or of the one revert.";
  const stretches = [`First ${count(terms.steps)}`, `Last ${count(terms.steps)}`];
  printHead(caption, "Blocks", ...stretches, "Ratio", "Goal", "KiB a block", "Goal", "Revert of all");
  for (const size of bothSizes(terms.blocks)) await withNode("devnode", {}, (node) => grow(node, size));
}
