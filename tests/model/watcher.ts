import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "./client.ts";
import type { Observation } from "./observation.ts";
import type { Replica } from "./replicas.ts";

const NOTIFICATION_DEADLINE_MS = 3000;

/** A polled filter or a subscription, with the replica that its events feed. */
export interface Watcher {
  kind: "filter" | "subscription";
  id: string;
  replica: Replica<unknown>;
}

/** Applies a watcher's new events, and requires its replica to agree with the chain. */
export async function checkWatcher(client: Client, { kind, id, replica }: Watcher, chain: Observation): Promise<void> {
  // A notification may arrive after the reply to the request that caused it, but one poll must be enough for a filter.
  const deadline = kind === "subscription" ? Date.now() + NOTIFICATION_DEADLINE_MS : 0;
  try {
    for (;;) {
      const events = kind === "filter" ? await client.rpc<unknown[]>("eth_getFilterChanges", id) : client.take(id);
      events.forEach((event) => replica.apply(event));
      const difference = replica.compare(chain);
      if (!difference) return;
      assert(Date.now() < deadline, difference);
      await sleep(5);
    }
  } catch (cause) {
    throw new Error(`${kind} ${id}: ${(cause as Error).message}`, { cause });
  }
}
