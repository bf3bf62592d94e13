// Times, in milliseconds, and their averages.
import { setTimeout as sleep } from "node:timers/promises";

export async function time(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** The mean of up to `most` steps, or of as many as fit in `seconds`. Unlike a median, it bills work that a node puts off. */
export async function timeSteps(most: number, step: (index: number) => Promise<unknown>, seconds = Infinity): Promise<number> {
  const began = performance.now();
  const deadline = began + seconds * 1000;
  let done = 0;
  do await step(done++);
  while (done < most && performance.now() < deadline);
  return (performance.now() - began) / done;
}

/** What `work` gives, or undefined if it gives nothing in time. */
export function within<T>(seconds: number, work: Promise<T>): Promise<T | undefined> {
  return Promise.race([work, sleep(seconds * 1000, undefined, { ref: false })]);
}

export const mean = (samples: number[]) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;

export function percentile(samples: number[], percent: number): number {
  const sorted = Float64Array.from(samples).sort();
  const rank = ((sorted.length - 1) * percent) / 100;
  return mean([sorted[Math.floor(rank)] ?? NaN, sorted[Math.ceil(rank)] ?? NaN]);
}

export const median = (samples: number[]) => percentile(samples, 50);
