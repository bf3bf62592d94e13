// What a database adds to a transfer, and how long it takes to open.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { newFolder } from "../nodes/lifetime.ts";
import { start, withNode, type Node } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { height, payment, send, stranger } from "../rpc/transactions.ts";
import { median, timeSteps } from "../timing.ts";

const TRANSFER = payment(stranger(0));

/** The nodes take turns, so that a change in the machine's load falls on all of them. */
export async function transfers(scaled: (count: number) => number): Promise<void> {
  const [rounds, perRound] = [9, scaled(1000)];
  const setups = { "In memory": [], "`--db`": ["--db", newFolder()], "`--db --database.sync`": ["--db", newFolder(), "--database.sync"] };
  const runs = [];
  for (const [name, devnode] of Object.entries(setups)) runs.push({ name, samples: [] as number[], node: await start("devnode", { devnode }) });
  const timeRound = ({ client }: Node) => timeSteps(perRound, () => send(client, TRANSFER));
  for (const { node } of runs) await timeRound(node);
  for (let round = 0; round < rounds; round++) {
    for (const { node, samples } of runs) samples.push(await timeRound(node));
  }
  printHead(`A transfer and its receipt (the median of ${rounds} rounds of ${count(perRound)}).`, "Chain", "µs", "Against memory");
  const inMemory = median(runs[0]?.samples ?? []);
  for (const { name, samples, node } of runs) {
    printRow(name, figure(median(samples) * 1000), times(median(samples) / inMemory, 2));
    await node.stop();
  }
}

export async function opening(scaled: (count: number) => number): Promise<void> {
  const [rounds, blocks, folder] = [3, scaled(100_000), newFolder()];
  const use = (work: (node: Node) => Promise<number>) =>
    withNode("devnode", { devnode: ["--db", folder] }, (node) => work(node).finally(() => node.stop("SIGTERM")));
  const sending = blocks * (await use(({ client }) => timeSteps(blocks, () => client.rpc("eth_sendTransaction", TRANSFER))));
  const reopen = async ({ client, startTime }: Node) => {
    assert.equal(await height(client), blocks);
    return startTime;
  };
  const samples = [];
  while (samples.length < rounds) samples.push(await use(reopen));
  const caption = `A database of transfers. Sending is without receipts, and opening is from spawn to first reply (the median of ${rounds}).`;
  printHead(caption, "Blocks", "MiB", "Sending, ms", "Opening, ms", "Share of sending");
  const mib = statSync(join(folder, "devnode.db")).size / 2 ** 20;
  printRow(count(blocks), figure(mib), figure(sending), figure(median(samples)), (median(samples) / sending).toFixed(3));
}
