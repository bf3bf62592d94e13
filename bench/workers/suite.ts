// One run of a parallel test suite, from the spawn of its nodes to its last test.
import assert from "node:assert/strict";
import { deployPair } from "../contracts/exchange.ts";
import { peakMiB, proportionalMiB } from "../nodes/memory.ts";
import { processorTime } from "../nodes/processor.ts";
import { start, type Node } from "../nodes/start.ts";
import { startWorker } from "../nodes/worker.ts";
import type { SwapTests } from "../race/swap-test.ts";
import { within } from "../timing.ts";
import type { Endpoint, Outcome } from "./tester.ts";

export interface Terms {
  workers: number;
  limit: number;
}

/** Times are in milliseconds. `processor` and memory are sums over the nodes. */
export interface Costs {
  wall: number;
  /** The part of `wall` until the last node has its fixture. */
  setUp: number;
  processor: number;
  /** The workers share the cores with the nodes, so their time bounds the lead in `wall`. */
  workersProcessor: number;
  peakMiB: number;
  proportionalMiB: number;
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** On devnode the workers share one node and take a branch each. On Anvil each has a node. */
export async function runSuite(name: "devnode" | "anvil", tests: SwapTests, { workers, limit }: Terms): Promise<Costs> {
  const testers = Array.from({ length: workers }, () => startWorker(new URL("tester.ts", import.meta.url)));
  const starts: Promise<Node>[] = [];
  let deployedAt = NaN;

  const setUpNode = async () => {
    const starting = start(name);
    starts.push(starting);
    const node = await starting;
    await deployPair(node.client);
    deployedAt = performance.now();
    return node;
  };

  try {
    // The workers' own start is the same on either node, and is over before the clock starts.
    await Promise.all(testers.map((tester) => tester.ask(tests)));
    const began = performance.now();
    const shared = name === "devnode" ? setUpNode() : undefined;
    const runs = testers.map(async (tester, index) => {
      const { port } = await (shared ?? setUpNode());
      const endpoint: Endpoint = { port, path: shared ? `/branch/worker-${index}` : "/" };
      const outcome = await tester.ask<Outcome>(endpoint);
      if ("failure" in outcome) throw new Error(`worker ${index}: ${outcome.failure}`);
      return outcome.processor;
    });
    const workerTimes = await within(limit, Promise.all(runs));
    if (!workerTimes) throw new Error(`it took over ${limit} s`);
    const wall = performance.now() - began;

    const pids = (await Promise.all(starts)).map(({ pid }) => pid);
    const processor = sum(await Promise.all(pids.map((pid) => processorTime(pid))));
    if (shared) assert.equal((await (await shared).client.rpc<string[]>("devnode_branches")).length, workers, "a worker had no branch");
    const memory = { peakMiB: sum(pids.map(peakMiB)), proportionalMiB: sum(pids.map(proportionalMiB)) };
    return { wall, setUp: deployedAt - began, processor, workersProcessor: sum(workerTimes), ...memory };
  } finally {
    await Promise.all(testers.map((tester) => tester.stop()));
    await Promise.allSettled(starts.map(async (starting) => (await starting).stop()));
  }
}
