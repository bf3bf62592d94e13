// A long chain in a database: its memory, its reopening, its old answers, and a transfer's cost beside one in memory.
import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { newFolder, removeFolder } from "../nodes/lifetime.ts";
import { peakMiB } from "../nodes/memory.ts";
import { withNode } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost } from "../report/verdict.ts";
import type { Client } from "../rpc/client.ts";
import { balance, height, hex, payment, send, stranger } from "../rpc/transactions.ts";
import { mean, time, timeSteps } from "../timing.ts";
import { inBatches } from "./batches.ts";
import { bothSizes, terms } from "./terms.ts";

const [MOST_MIB, MOST_GROWTH, MOST_REOPENING, MOST_SLOWDOWN] = [300, 1.5, 1000, 1.5];
/** Enough stretches that each node pays for its packing, and the database for a rewrite of its journal. */
const STRETCHES = 60;
const OLD_BLOCKS = 20;

const recipient = (index: number) => stranger(index % terms.accounts);
const fill = (client: Client, blocks: number) => inBatches(client, 0, blocks, (index) => [["eth_sendTransaction", payment(recipient(index))]]);

/** The mean cost of a transfer on `stored`, over that on a node without a database. They take turns. */
function slowdown(stored: Client, blocks: number): Promise<number> {
  return withNode("devnode", {}, async ({ client }) => {
    await fill(client, Math.min(blocks, terms.accounts));
    const costs = new Map<Client, number[]>([client, stored].map((it) => [it, []]));
    for (let stretch = 0; stretch < STRETCHES; stretch++) {
      const first = blocks + stretch * terms.steps;
      for (const [node, samples] of costs) samples.push(await timeSteps(terms.steps, (index) => send(node, payment(recipient(first + index)))));
    }
    return mean(costs.get(stored) ?? []) / mean(costs.get(client) ?? []);
  });
}

/** Reads blocks from all over the chain, and returns the mean time of each kind of answer. */
async function readOld(client: Client, blocks: number): Promise<number[]> {
  const costs: number[][] = [[], [], [], []];
  for (let turn = 0; turn < OLD_BLOCKS; turn++) {
    // The golden ratio spreads the blocks, so that none is near the one before it.
    const index = Math.floor(((turn * 0.618034) % 1) * blocks);
    const [number, to] = [hex(index + 1), recipient(index)];
    const { transactions } = await client.rpc<{ transactions: string[] }>("eth_getBlockByNumber", number, false);
    const payments = Math.floor(index / terms.accounts) + 1;
    const reads = [
      async () => assert.equal((await client.rpc<{ blockNumber: string }>("eth_getTransactionReceipt", transactions[0])).blockNumber, number),
      async () => assert.equal(Number(await client.rpc("eth_getBalance", to, number)), payments),
      async () => assert.equal((await client.rpc<{ to: string }>("debug_traceTransaction", transactions[0], { tracer: "callTracer" })).to, to),
      async () => assert.equal((await client.rpc<unknown[]>("trace_filter", { fromBlock: "0x1", toBlock: number, toAddress: [to] })).length, payments),
    ];
    for (const [kind, read] of reads.entries()) costs[kind]?.push(await time(read));
  }
  return costs.map(mean);
}

async function grow(blocks: number, usualPeak?: number): Promise<number> {
  const folder = newFolder();
  const settings = { devnode: ["--db", folder] };
  const peak = await withNode("devnode", settings, async ({ client, pid }) => {
    await fill(client, blocks);
    return peakMiB(pid);
  });
  const diskMiB = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size / 2 ** 20, 0);
  await withNode("devnode", settings, async ({ client, pid, startTime }) => {
    assert.equal(await height(client), blocks);
    assert.equal(await balance(client, recipient(0)), Math.ceil(blocks / terms.accounts));
    const reads = await readOld(client, blocks);
    const [readingPeak, ratio] = [peakMiB(pid), await slowdown(client, blocks)];
    const growth = usualPeak ? [times(peak / usualPeak, 2), atMost(peak / usualPeak, MOST_GROWTH)] : ["", ""];
    const memory = [figure(peak), figure(readingPeak), atMost(Math.max(peak, readingPeak), MOST_MIB, ""), ...growth];
    const costs = [figure(startTime), atMost(startTime, MOST_REOPENING, ""), times(ratio, 2), atMost(ratio, MOST_SLOWDOWN)];
    printRow(count(blocks), ...memory, figure(diskMiB), ...costs, ...reads.map(figure));
  });
  removeFolder(folder);
  return peak;
}

export async function database(): Promise<void> {
  const caption =
    `Blocks of one transfer to one of ${count(terms.accounts)} accounts, with \`--db\`. The node is then killed and opened again. ` +
    `Times are milliseconds, and those of old answers are means over ${OLD_BLOCKS} blocks from all over the chain.`;
  const memory = ["Peak MiB, writing", "Reading", "Goal", "Growth", "Goal", "MiB on disk"];
  printHead(caption, "Blocks", ...memory, "Reopening", "Goal", "A transfer, against memory", "Goal", "Old receipt", "Balance", "Trace", "trace_filter");
  const [usual, larger] = bothSizes(terms.blocks);
  await grow(larger, await grow(usual));
}
