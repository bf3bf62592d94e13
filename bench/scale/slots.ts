// A large state: whether the cost of touching one slot stays flat.
import assert from "node:assert/strict";
import { NEW_VALUE, Shelf, scatter, slotOf } from "../contracts/shelf.ts";
import { withNode } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost } from "../report/verdict.ts";
import type { Client } from "../rpc/client.ts";
import { send } from "../rpc/transactions.ts";
import { median, timeSteps } from "../timing.ts";
import { bothSizes, terms } from "./terms.ts";

const MOST_SLOWDOWN = 1.5;
const ROUNDS = 5;
/** The least that a transaction pays to change a cold slot (EIP-2929). */
const LEAST_GAS = 21_000 + 5000;

interface Proof {
  storageProof: { value: string; proof: string[] }[];
}

type Step = (client: Client, shelf: Shelf, key: number, value: number) => Promise<unknown>;

// The lasting write is last, so that a proof after the reverts can expect what the shelf was stocked with.
const STEPS: Record<string, Step> = {
  "Snapshot, write and revert": (client, shelf, key, value) => shelf.putAndRevert(client, key, value),
  async "An estimate"(client, shelf, key, value) {
    const gas = Number(await client.rpc("eth_estimateGas", shelf.put(key, value)));
    assert.ok(gas > LEAST_GAS && gas < 2 * LEAST_GAS, "an estimate is far off");
  },
  async "A proof"(client, shelf, key) {
    const [slot] = (await client.rpc<Proof>("eth_getProof", shelf.address, [slotOf(key)], "latest")).storageProof;
    assert.ok(slot?.proof.length, "a proof has no nodes");
    assert.equal(Number(slot.value), key + 1);
  },
  "A write and its receipt": (client, shelf, key, value) => send(client, shelf.put(key, value)),
};

/** Gives a function that times one round, at keys that earlier rounds have not just used. */
async function stock(client: Client, size: number) {
  const shelf = await Shelf.deploy(client, size);
  let done = 0;
  return (step: Step) => timeSteps(terms.steps, () => step(client, shelf, scatter(++done, size), NEW_VALUE + done));
}

/** The two nodes take turns, so that a change in the machine's load falls on both. */
async function compare(one: Client, other: Client): Promise<void> {
  const sizes = bothSizes(terms.slots);
  const [onUsual, onLarger] = [await stock(one, sizes[0]), await stock(other, sizes[1])];
  const caption = `One slot among many, in milliseconds (the median of ${ROUNDS} rounds of ${count(terms.steps)}).`;
  printHead(caption, "Work", ...sizes.map((size) => `${count(size)} slots`), "Ratio", "Goal");
  for (const [title, step] of Object.entries(STEPS)) {
    const [usual, larger]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      usual.push(await onUsual(step));
      larger.push(await onLarger(step));
    }
    const ratio = median(larger) / median(usual);
    printRow(title, figure(median(usual)), figure(median(larger)), times(ratio, 2), atMost(ratio, MOST_SLOWDOWN));
  }
}

export const slots = () => withNode("devnode", {}, (one) => withNode("devnode", {}, (other) => compare(one.client, other.client)));
