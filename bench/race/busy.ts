// A worker that keeps a core busy for as long as its parent lives.
import { setImmediate as nextTurn } from "node:timers/promises";
import { answer } from "../nodes/worker.ts";

const SLICE = 50;

await answer(() => Promise.resolve({}));
// The channel closes even when the parent gets SIGKILL. A turn of the event loop notices that, and does not sleep.
while (process.connected) {
  const end = performance.now() + SLICE;
  while (performance.now() < end);
  await nextTurn();
}
