// Times one piece of work on new forks of both nodes, and prints it as a row.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { withNode, type Node } from "../nodes/start.ts";
import { NONE, count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atLeast } from "../report/verdict.ts";
import type { Client } from "../rpc/client.ts";
import { height } from "../rpc/transactions.ts";
import { median } from "../timing.ts";
import type { Offer, Provider, Traffic } from "./provider.ts";

const LEAST_LEAD = 4;
const MINING_TIMEOUT = 300_000;

export type Rival = "devnode" | "anvil";

export interface Setting {
  provider: Provider;
  rounds: number;
}

export interface Work {
  offer: Offer;
  flags?: Partial<Record<Rival, string[]>>;
  /** Whether the node's start counts too. */
  isFromSpawn?: boolean;
  /** Whether the lead is held to the goal. */
  hasGoal: boolean;
  prepare?(node: Node): Promise<unknown>;
  run(node: Node): Promise<unknown>;
  /** Throws if the node, or what `run` gave, is wrong. It is not timed. */
  check(node: Node, result: unknown): Promise<void> | void;
}

interface Sample extends Traffic {
  time: number;
}

/** Anvil mines after it has answered a send, and after it has started at a transaction. */
export async function untilBlock(client: Client, number: number): Promise<void> {
  const deadline = performance.now() + MINING_TIMEOUT;
  while ((await height(client)) < number) {
    assert.ok(performance.now() < deadline, `block ${number} was not mined`);
    await sleep(1);
  }
}

function sample(name: Rival, provider: Provider, work: Work): Promise<Sample> {
  provider.offer = work.offer;
  provider.takeTraffic();
  const flags = ["--fork-url", provider.url, "--no-storage-caching", "--no-rate-limit", ...(work.flags?.[name] ?? [])];
  return withNode(name, { [name]: flags }, async (node) => {
    await work.prepare?.(node);
    if (!work.isFromSpawn) provider.takeTraffic();
    const began = performance.now();
    const result = await work.run(node);
    const taken = { time: performance.now() - began + (work.isFromSpawn ? node.startTime : 0), ...provider.takeTraffic() };
    await work.check(node, result);
    return taken;
  });
}

export function printColumns(caption: string, ...labels: string[]): void {
  printHead(caption, ...labels, "devnode, ms", "Round trips", "Requests", "Anvil, ms", "Round trips", "Requests", "Lead", "Goal");
}

/** The nodes take turns, so that a change in the machine's load meets both. */
export async function compare({ provider, rounds }: Setting, labels: string[], work: Work): Promise<void> {
  const samples: Record<Rival, Sample[]> = { devnode: [], anvil: [] };
  for (let round = 0; round < rounds; round++) {
    for (const name of ["devnode", "anvil"] as const) samples[name].push(await sample(name, provider, work));
  }
  const middle = (name: Rival, key: keyof Sample) => median(samples[name].map((it) => it[key]));
  const cells = (name: Rival) => [figure(middle(name, "time")), count(middle(name, "roundTrips")), count(middle(name, "requests"))];
  const lead = middle("anvil", "time") / middle("devnode", "time");
  printRow(...labels, ...cells("devnode"), ...cells("anvil"), times(lead), work.hasGoal ? atLeast(lead, LEAST_LEAD) : NONE);
}
