// What the node says of one execution. Each reply is kept until the chain changes, so that a step reads only what is new.
import type { GasProfile, DebugStep, DebugRecording, Target } from "./debugging.ts";
import { changeCount, rpc } from "./socket.ts";
import { getTransaction } from "./standard.ts";

export const INSTRUCTIONS_PER_PAGE = 200;

function rememberingLast<Params extends unknown[], T>(read: (...params: Params) => Promise<T>): (...params: Params) => Promise<T> {
  let last: { key: string; reply: T } | undefined;
  return async (...params) => {
    const key = JSON.stringify([changeCount(), params]);
    if (last?.key !== key) last = { key, reply: await read(...params) };
    return last.reply;
  };
}

export const readRecording = rememberingLast((target: Target) => rpc<DebugRecording>("devnode_debugOpen", target));
export const readProfile = rememberingLast((target: Target) => rpc<GasProfile>("devnode_gasProfile", target));

/** The id of a failed call looks like a transaction's hash. */
export const isTransaction = rememberingLast(async (target: Target) => typeof target === "string" && (await getTransaction(target)) !== null);

const readPage = rememberingLast((target: Target, from: number) => rpc<DebugStep[]>("devnode_debugSteps", target, from, INSTRUCTIONS_PER_PAGE));

/** The page of instructions that holds `step`. */
export const readInstructions = (target: Target, step: number) => readPage(target, step - (step % INSTRUCTIONS_PER_PAGE));
