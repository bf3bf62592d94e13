import type { Hash, TestActions } from "viem";
import type { RunningNode } from "../../harness/node.ts";
import { STRANGER } from "../accounts.ts";
import type { Client } from "../viem-client.ts";

/** Shows the effect of some of viem's test actions, on a fresh node. */
export interface Check {
  actions: (keyof TestActions)[];
  effect: string;
  flags?: string[];
  run(client: Client, node: RunningNode): Promise<void>;
}

/** Sends 1 wei to the stranger, from Alice unless `change` says otherwise. */
export function pay(client: Client, change: object = {}): Promise<Hash> {
  return client.sendTransaction({ to: STRANGER, value: 1n, gas: 21_000n, ...change });
}

export async function mineOne(client: Client) {
  await client.mine({ blocks: 1 });
  return client.getBlock();
}
