// A worker that plays one recording on one target.
import { peakMiB } from "../nodes/memory.ts";
import { answer } from "../nodes/worker.ts";
import { time } from "../timing.ts";
import { Aliases } from "./aliases.ts";
import { readRecording } from "./recording.ts";
import { TARGETS, type TargetName } from "./targets.ts";

export interface Job {
  folder: string;
  suite: string;
  target: TargetName;
}

export interface Outcome {
  requests: number;
  seconds: number;
  peakMiB: number;
  /** A line for each request that failed only here, or only in the recording. */
  differences: string[];
}

await answer(async ({ folder, suite, target }: Job): Promise<Outcome> => {
  const { chain, requests, failing } = readRecording(folder, suite);
  const { provider, pid } = await TARGETS[target].open(chain);
  await provider.request({ method: "eth_chainId", params: [] });
  const [aliases, differences] = [new Aliases(), [] as string[]];
  const taken = await time(async () => {
    for (const [index, request] of requests.entries()) {
      let result: unknown;
      try {
        result = await provider.request({ method: request.method, params: aliases.translate(request) });
        if (failing.has(index)) differences.push(`request ${index}, ${request.method}, should have failed`);
      } catch (error) {
        if (!failing.has(index)) differences.push(`request ${index}, ${request.method}, failed: ${(error as Error).message.slice(0, 200)}`);
      }
      aliases.learn(request, result);
    }
  });
  return { requests: requests.length, seconds: taken / 1000, peakMiB: peakMiB(pid), differences };
});
