// Shares the event loop and keeps it alive. Fake timers replace the usual clocks and timers, in `node:timers` too and perhaps
// before this file loads, so it uses only what they leave alone.
import { scheduler } from "node:timers/promises";
import { MessageChannel, type MessagePort } from "node:worker_threads";

const TURN_SECONDS = 0.003;

const held = new Set<object>();
let turnEnd = 0;
let anchor: MessagePort | undefined;

/** Whether timers and I/O may have waited for long enough. */
export function isTurnOver(): boolean {
  return process.uptime() > turnEnd;
}

/** Runs `work` after all promise callbacks, and after the timers and I/O that are due. */
export function inNextTurn(work: () => void): void {
  void scheduler.yield().then(() => {
    turnEnd = process.uptime() + TURN_SECONDS;
    work();
  });
}

/** While it is set, the process stays alive and its owner is not collected. */
export class Hold {
  #isSet = false;

  constructor(private readonly owner: object) {}

  set(wanted: boolean): void {
    if (wanted === this.#isSet) return;
    this.#isSet = wanted;
    if (wanted) held.add(this.owner);
    else held.delete(this.owner);
    anchor ??= new MessageChannel().port1;
    if (held.size > 0) anchor.ref();
    else anchor.unref();
  }
}
