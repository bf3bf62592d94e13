import assert from "node:assert/strict";
import type { Model } from "../model.ts";
import { headOf } from "../observation.ts";

const LATER = [100, 5000, 90_000];
const EARLIER_OR_LATER = [-5000, ...LATER];

const nearHead = ({ chain, random }: Model, offsets: number[]) => Number(headOf(chain).timestamp) + random.pick(offsets);

export async function setAutomine(model: Model): Promise<void> {
  await model.require("evm_setAutomine", model.random.oneIn(2));
}

export async function mine(model: Model): Promise<void> {
  const before = model.chain;
  const count = model.random.between(1, 3);
  await (count === 1 ? model.require("evm_mine") : model.require("anvil_mine", count, model.random.between(1, 600)));
  assert.equal(model.chain.blocks.length, before.blocks.length + count, "another number of blocks was mined");
  const interval = Number(model.chain.blocks[before.blocks.length].timestamp) - Number(headOf(before).timestamp);
  assert(interval >= model.setup.leastInterval, `the mined block came ${interval} s after the head`);
}

export async function mineAtTime(model: Model): Promise<void> {
  await model.request("evm_mine", nearHead(model, model.setup.minesInThePast ? LATER : EARLIER_OR_LATER));
}

export async function moveClock(model: Model): Promise<void> {
  const [method, seconds] = model.random.pick([
    ["evm_increaseTime", model.random.between(1, 90_000)],
    ["evm_setNextBlockTimestamp", nearHead(model, EARLIER_OR_LATER)],
    // In Anvil and Ganache, a time before the head's is a request for an older block, so the model never sets one.
    ["anvil_setTime", nearHead(model, LATER)],
  ] as const);
  await model.request(method, seconds);
}
