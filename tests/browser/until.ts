import { setTimeout as sleep } from "node:timers/promises";

/** Waits for something that arrives on its own. The deadline only turns a hang into a failure. */
export async function until(condition: () => unknown): Promise<void> {
  const deadline = Date.now() + 20_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`never came true: ${condition}`);
    await sleep(10);
  }
}
