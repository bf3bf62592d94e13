// Yields to the event loop, and keeps the process alive. Fake timers replace the usual clocks and timers, also those of
// `node:timers`, and may do so before this file loads. So this file uses only functions that they do not replace.
import { scheduler } from "node:timers/promises";
import { MessageChannel, type MessagePort } from "node:worker_threads";

const TURN_SECONDS = 0.003;

const keptAlive = new Set<object>();
let turnEnd = 0;
let keepAlivePort: MessagePort | undefined;

/** Returns whether this turn of the event loop has used its time, so that timers and I/O should run next. */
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

/** While it is set, the process stays alive and the owner is not garbage-collected. */
export class KeepAlive {
  #isSet = false;

  constructor(private readonly owner: object) {}

  set(wanted: boolean): void {
    if (wanted === this.#isSet) return;
    this.#isSet = wanted;
    if (wanted) keptAlive.add(this.owner);
    else keptAlive.delete(this.owner);
    keepAlivePort ??= new MessageChannel().port1;
    if (keptAlive.size > 0) keepAlivePort.ref();
    else keepAlivePort.unref();
  }
}
