// Many clients and subscribers at once, on devnode and then on Anvil.
import assert from "node:assert/strict";
import type { Hex } from "../../tests/harness/contracts.ts";
import { Shelf } from "../contracts/shelf.ts";
import { NODES, withNode, type Node } from "../nodes/start.ts";
import { startWorker } from "../nodes/worker.ts";
import { count, figure } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { reportWrong } from "../report/verdict.ts";
import { Client } from "../rpc/client.ts";
import { blockAt, height, send } from "../rpc/transactions.ts";
import { percentile, time } from "../timing.ts";
import type { Audience, Expected, Tally } from "./subscribers.ts";
import { terms } from "./terms.ts";

const SENDERS = Math.ceil(terms.clients / 2);

type Step = (client: Client) => Promise<unknown>;

/** Counts up under a key of its own, so that readers and subscribers can tell order and loss. */
function sender(shelf: Shelf, key: number, from?: Hex): Step {
  let sent = 0;
  return (client) => send(client, { ...shelf.put(key, ++sent), from });
}

/** Reads a sender's count and the latest block in turn. Neither may ever go back. */
function reader(shelf: Shelf, key: number): Step {
  const seen = { count: 0, block: 0 };
  let turn = 0;
  return async (client) => {
    const what = turn++ % 2 ? "count" : "block";
    const now = what === "count" ? await shelf.read(client, key) : Number((await blockAt(client, "latest")).number);
    assert.ok(now >= seen[what], `a reader's ${what} went back`);
    seen[what] = now;
  };
}

async function use(port: number, steps: Step[]) {
  const [latencies, errors]: [number[], unknown[]] = [[], []];
  const deadline = performance.now() + terms.seconds * 1000;
  const repeat = async (step: Step) => {
    const client = await Client.connect(port);
    try {
      while (performance.now() < deadline) latencies.push(await time(() => step(client)));
    } catch (error) {
      errors.push(error);
    }
    client.close();
  };
  const taken = await time(() => Promise.all(steps.map(repeat)));
  return { done: latencies.length, errors, cells: [count((latencies.length * 1000) / taken), figure(percentile(latencies, 99))] };
}

async function gather({ client, port }: Node) {
  const [shelf, accounts] = [await Shelf.deploy(client), await client.rpc<Hex[]>("eth_accounts")];
  const audience: Audience = { port, subscribers: terms.subscribers, address: shelf.address, height: await height(client) };
  const worker = startWorker(new URL("subscribers.ts", import.meta.url));
  try {
    await worker.ask(audience);
    const [sends, reads] = await Promise.all([
      use(port, Array.from({ length: SENDERS }, (_, key) => sender(shelf, key, accounts[key]))),
      use(port, Array.from({ length: terms.clients - SENDERS }, (_, key) => reader(shelf, key))),
    ]);
    const expected: Expected = { heads: (await height(client)) - audience.height, logs: sends.done };
    return { sends, reads, ...(await worker.ask<Tally>(expected)) };
  } finally {
    await worker.stop();
  }
}

export async function crowd(): Promise<void> {
  const caption =
    `${terms.clients} clients, half of them sending, and ${terms.subscribers} subscribers to heads or logs, for ${terms.seconds} s. ` +
    "A send lasts until its receipt, and percentiles are in milliseconds.";
  printHead(caption, "Node", "Sends a second", "99th percentile", "Reads a second", "99th percentile", "Errors", "Events", "Lost", "Out of order");
  const flags = ["--accounts", String(SENDERS)];
  for (const name of ["devnode", "anvil"] as const) {
    const { sends, reads, received, lost, disordered } = await withNode(name, { [name]: flags }, gather);
    const errors = [...sends.errors, ...reads.errors];
    printRow(NODES[name], ...sends.cells, ...reads.cells, ...[errors.length, received, lost, disordered].map(count));
    // What a peer gets wrong under load is a finding, and no fault of the run.
    if (name === "devnode" && (errors.length || lost || disordered)) reportWrong("crowd", errors[0] ?? "events were lost or out of order");
  }
}
