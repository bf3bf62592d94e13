import type { DebugRecording, Target } from "../node/debugging.ts";
import { isTransaction, readRecording } from "../node/recording.ts";
import { orRefusal } from "../node/socket.ts";
import { callName, type Execution } from "../parts/execution.ts";
import type { Route } from "../route.ts";
import { targetOf } from "../target.ts";
import { notFound, type Page, type View } from "./page.ts";

async function readExecution(target: Target): Promise<[Execution, DebugRecording]> {
  const [recording, mined] = await Promise.all([readRecording(target), isTransaction(target)]);
  const name = callName(recording.call, mined ? "Transaction" : "Call");
  return [{ target, name, status: recording.error ? "failed" : "success", isTransaction: mined }, recording];
}

/** A page about the transaction or call that the route names. */
export function executionPage(draw: (route: Route, execution: Execution, recording: DebugRecording) => Promise<View>): Page {
  return async (route) => {
    const target = targetOf(route);
    if (!target) return notFound(`${route.subject} is not a transaction's hash.`);
    const { reply, refusal } = await orRefusal(readExecution(target));
    return reply ? draw(route, ...reply) : notFound(refusal);
  };
}
