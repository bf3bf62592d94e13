import { setTimeout as sleep } from "node:timers/promises";

/** Polls until `read` gives something truthy, and returns that. */
export async function until<T>(what: string, read: () => T | Promise<T>): Promise<NonNullable<T>> {
  const deadline = Date.now() + 20_000;
  while (Date.now() < deadline) {
    const value = await read();
    if (value) return value;
    await sleep(20);
  }
  throw new Error(`gave up waiting for ${what}`);
}
