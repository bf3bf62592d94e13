// One kind of work on one fresh node.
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
  /** The first step, with the replies that it got. */
  recording?: { steps: Steps; tape: Buffer[] };
}

/** The share of the steps and of the time that lets the compilers of the client and of Hardhat settle. */
const WARM_UP = 0.2;

async function warmAndTime(most: number, seconds: number, step: () => Promise<unknown>): Promise<number> {
  const warm = Math.ceil(most * WARM_UP);
  await timeSteps(warm, step, seconds * WARM_UP);
  return timeSteps(most - warm, step, seconds);
}

export async function measure(name: NodeName, work: Work, terms: Terms): Promise<Cell> {
  let recording: Cell["recording"];
  const run = async (node: Node) => {
    const steps = await work.prepare(node, terms, name);
    if (typeof steps === "number") return steps;
    const { client } = node;
    recording = { steps, tape: (client.tape = []) };
    await steps.step(client, 0);
    client.tape = undefined;
    let done = 1;
    const cost = await warmAndTime(steps.most - done, terms.seconds, () => steps.step(client, done++));
    await steps.check?.(done);
    return cost;
  };
  try {
    const cost = await withNode(name, work.settings ?? {}, (node) => within(terms.limit, run(node)));
    return cost === undefined ? { cost: Infinity } : { cost, recording };
  } catch (error) {
    reportWrong(`${work.title(terms)}, on ${name}`, error);
    return { cost: NaN };
  }
}

/** What a step costs when the server has nothing to work out: the client, the round trips and the bytes. */
export async function bareCost({ steps, tape }: NonNullable<Cell["recording"]>, seconds: number): Promise<number> {
  const server = startWorker(new URL("playback.ts", import.meta.url));
  const client = await Client.connect((await server.ask<{ port: number }>(tape)).port);
  // A short row would end before the new server has warmed up, and a played step can be repeated at will.
  const cost = await warmAndTime(Number.MAX_SAFE_INTEGER, seconds, () => steps.step(client, 0));
  client.close();
  await server.stop();
  return cost;
}
