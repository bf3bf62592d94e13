import type { Call, Client } from "../rpc/client.ts";

const BATCH = 1000;

/** Makes the calls of each index from `first` up to `end`. In batches, filling a node costs next to no round trips. */
export async function inBatches(client: Client, first: number, end: number, callsOf: (index: number) => Call[]): Promise<void> {
  for (let from = first; from < end; from += BATCH) {
    await client.batch(Array.from({ length: Math.min(BATCH, end - from) }, (_, offset) => callsOf(from + offset)).flat());
  }
}
