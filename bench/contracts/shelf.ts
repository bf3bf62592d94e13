// Calls to Shelf.sol. They are encoded by hand, because a library would take a good part of a timed step.
import assert from "node:assert/strict";
import { keccak256, toEventSelector } from "viem";
import type { Hex } from "../../tests/harness/contracts.ts";
import type { Client } from "../rpc/client.ts";
import { ALICE, hex, revert, send } from "../rpc/transactions.ts";
import build from "./Shelf.json" with { type: "json" };

export const PUT_EVENT = toEventSelector("Put(uint256,uint256)");
/** Above any value that a shelf is stocked with, so that a write changes the state. */
export const NEW_VALUE = 2 ** 40;
const PRIME = 2n ** 224n - 2n ** 96n + 1n;
/** As many as stay well under EIP-7825's cap on a transaction's gas. */
const SLOTS_AT_ONCE = 500;
const [LITTLE_GAS, MUCH_GAS] = [hex(1_000_000), hex(16_000_000)];

export const word = (value: number | bigint): Hex => `0x${value.toString(16).padStart(64, "0")}`;

export class Shelf {
  private constructor(readonly address: Hex) {}

  /** With `slots` keys from 0 up, each of which holds one more than itself. */
  static async deploy(client: Client, slots = 0): Promise<Shelf> {
    const shelf = new Shelf((await send(client, { from: ALICE, data: build.bytecode, gas: LITTLE_GAS })).contractAddress);
    for (let first = 0; first < slots; first += SLOTS_AT_ONCE) {
      await send(client, shelf.#call("stock(uint256,uint256)", MUCH_GAS, first, Math.min(first + SLOTS_AT_ONCE, slots)));
    }
    if (slots) assert.equal(await shelf.read(client, slots - 1), slots);
    return shelf;
  }

  put(key: number, value: number) {
    return this.#call("put(uint256,uint256)", LITTLE_GAS, key, value);
  }

  stir(rounds: number) {
    return this.#call("stir(uint256)", MUCH_GAS, rounds);
  }

  async read(client: Client, key: number, block = "latest"): Promise<number> {
    return Number(await client.rpc("eth_call", this.#call("get(uint256)", LITTLE_GAS, key), block));
  }

  async putAndRevert(client: Client, key: number, value: number): Promise<void> {
    const snapshot = await client.rpc("evm_snapshot");
    await send(client, this.put(key, value));
    await revert(client, snapshot);
  }

  #call(signature: keyof typeof build.selectors, gas: Hex, ...args: number[]) {
    return { from: ALICE, to: this.address, gas, data: `0x${build.selectors[signature]}${args.map((arg) => word(arg).slice(2)).join("")}` };
  }
}

/** Visits the numbers below `count` in long strides, so that what was read last is no help. */
export const scatter = (index: number, count: number) => (index * 1_000_003) % count;

export const slotOf = (key: number) => keccak256(`${word(key)}${word(0).slice(2)}`);

/** What `stir` returns for each number of rounds up to `most`. */
export function stirred(most: number): Hex[] {
  const states = [word(0)];
  for (let [round, state] = [1n, 0n]; round <= most; round++) {
    state = ((state ^ round) * (state + 5n)) % PRIME;
    if (round % 8n === 0n) state = BigInt(keccak256(word(state))) % PRIME;
    states.push(word(state));
  }
  return states;
}
