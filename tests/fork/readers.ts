// Two contracts that read 100 slots, in which slot n holds n + 1.
import assert from "node:assert/strict";
import { pad, toHex } from "viem";
import type { RunningNode } from "../harness/node.ts";

export const SLOTS = 100;
const slots = Array.from({ length: SLOTS }, (_, slot) => slot);
const [PUSH0, PUSH1, SLOAD, ADD, RETURN_TOP] = ["5f", "60", "54", "01", "5f5260205ff3"];

export const READERS = {
  /** Adds up slots whose keys are in its code. */
  independent: {
    to: `0x${"a1".repeat(20)}`,
    code: `0x${PUSH0}${slots.map((slot) => PUSH1 + toHex(slot, { size: 1 }).slice(2) + SLOAD + ADD).join("")}${RETURN_TOP}`,
    result: pad(toHex((SLOTS * (SLOTS + 1)) / 2)),
  },
  /** Takes each slot's value as the next key. */
  dependent: { to: `0x${"a2".repeat(20)}`, code: `0x${PUSH0}${SLOAD.repeat(SLOTS)}${RETURN_TOP}`, result: pad(toHex(SLOTS)) },
};

export async function installReaders(node: RunningNode): Promise<void> {
  for (const { to, code } of Object.values(READERS)) {
    await node.rpc("anvil_setCode", to, code);
    for (const slot of slots) await node.rpc("anvil_setStorageAt", to, toHex(slot), pad(toHex(slot + 1)));
  }
  await node.rpc("evm_mine");
}

/** Calls a reader, and checks its result. */
export async function assertReads(node: RunningNode, reads: keyof typeof READERS, block = "latest"): Promise<void> {
  const { to, result } = READERS[reads];
  assert.equal(await node.rpc("eth_call", { to }, block), result);
}
