import type { Model } from "./model.ts";
import { dump, load, reorg, reset, revert, rollback, snapshot } from "./steps/history.ts";
import { mine, mineAtTime, moveClock, setAutomine } from "./steps/mining.ts";
import { drop, replace, send, sendWithNonce } from "./steps/sending.ts";
import { watchBlocks, watchLogs } from "./steps/watching.ts";

export type Step = (model: Model) => Promise<void>;

const weighted = (...weights: [Step, number][]) => weights.flatMap(([step, weight]) => Array<Step>(weight).fill(step));

/** These steps only add to a chain. */
export const GROWING_STEPS = weighted(
  [send, 12],
  [sendWithNonce, 4],
  [replace, 3],
  [drop, 1],
  [setAutomine, 3],
  [mine, 4],
  [mineAtTime, 1],
  [moveClock, 3],
);

export const ALL_STEPS = [
  ...GROWING_STEPS,
  ...weighted([snapshot, 3], [revert, 3], [rollback, 3], [reorg, 3], [reset, 1], [dump, 2], [load, 3], [watchLogs, 3], [watchBlocks, 2]),
];

/** Plays `count` random steps. A failure's message has `title` and every request so far. */
export async function play(model: Model, steps: Step[], count: number, title: string): Promise<void> {
  try {
    for (let played = 0; played < count; played++) await model.random.pick(steps)(model);
    await model.checkWatchers(() => true);
  } catch (cause) {
    const { message } = cause as Error;
    throw new Error(`${message}\n${title}\n${model.transcript.join("\n")}\n`, { cause });
  }
}
