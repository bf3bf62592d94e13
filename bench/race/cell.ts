// One kind of work on one fresh node.
import { processorTime, readProcessor } from "../nodes/processor.ts";
import { withNode, type Node, type NodeName } from "../nodes/start.ts";
import { startWorker } from "../nodes/worker.ts";
import { reportWrong } from "../report/verdict.ts";
import { Client } from "../rpc/client.ts";
import { timeSteps, within } from "../timing.ts";
import type { Sizes, Steps, Work } from "./work.ts";

export interface Terms extends Sizes {
  seconds: number;
  limit: number;
}

export interface Cell {
  /** Infinity past the limit, and NaN after a wrong answer. */
  cost: number;
  /** The node's processor time for a step, if steps were timed. */
  processor?: number;
  /** The first step, with the replies that it got. */
  recording?: { steps: Steps; tape: Buffer[] };
}

/** The share of the steps and of the time that lets the compilers of the client and of Hardhat settle. */
const WARM_UP = 0.2;

/** Gives the number of steps that are left to time. */
async function warmUp(most: number, seconds: number, step: () => Promise<unknown>): Promise<number> {
  const warm = Math.ceil(most * WARM_UP);
  await timeSteps(warm, step, seconds * WARM_UP);
  return most - warm;
}

export async function measure(name: NodeName, work: Work, terms: Terms): Promise<Cell> {
  const run = async (node: Node): Promise<Cell> => {
    const steps = await work.prepare(node, terms, name);
    if (typeof steps === "number") return { cost: steps };
    const { client, pid } = node;
    const recording = { steps, tape: (client.tape = []) };
    await steps.step(client, 0);
    client.tape = undefined;
    let done = 1;
    const step = () => steps.step(client, done++);
    const left = await warmUp(steps.most - done, terms.seconds, step);
    const [untimed, reading] = [done, await readProcessor(pid)];
    const cost = await timeSteps(left, step, terms.seconds);
    const processor = (await processorTime(pid, reading)) / (done - untimed);
    await steps.check?.(done);
    return { cost, processor, recording };
  };
  try {
    return (await withNode(name, work.settings ?? {}, (node) => within(terms.limit, run(node)))) ?? { cost: Infinity };
  } catch (error) {
    reportWrong(`${work.title(terms)}, on ${name}`, error);
    return { cost: NaN };
  }
}

/** What a step costs when the server has nothing to work out: the client, the round trips and the bytes. */
export async function bareCost({ steps, tape }: NonNullable<Cell["recording"]>, seconds: number): Promise<number> {
  const server = startWorker(new URL("playback.ts", import.meta.url));
  const client = await Client.connect((await server.ask<{ port: number }>(tape)).port);
  const step = () => steps.step(client, 0);
  // A short row would end before the new server has warmed up, and a played step can be repeated at will.
  const cost = await timeSteps(await warmUp(Number.MAX_SAFE_INTEGER, seconds, step), step, seconds);
  client.close();
  await server.stop();
  return cost;
}
