import { setTimeout as sleep } from "node:timers/promises";

/** Polls until `read` gives something truthy, and returns that. The deadline only turns a hang into a failure. */
export async function until<T>(read: () => T | Promise<T>): Promise<NonNullable<T>> {
  const deadline = Date.now() + 20_000;
  for (;;) {
    const value = await read();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`never came true: ${read}`);
    await sleep(10);
  }
}
