// Where the debugger stands. The URL holds it, so that each step has a link.
import type { DebugFrame, DebugSource, DebugState, DebugStep, DebugRecording, Target } from "../node/debugging.ts";
import { readInstructions } from "../node/recording.ts";
import { rpc } from "../node/socket.ts";
import { countParameter, withParameters, type Route } from "../route.ts";

export interface Position {
  route: Route;
  target: Target;
  recording: DebugRecording;
  state: DebugState;
  /** The chosen frame of the call stack, and its index there. */
  frame: DebugFrame | undefined;
  frameIndex: number;
  /** The file on show, which is the frame's unless the reader chose another. */
  source: DebugSource | undefined;
  /** The page of instructions around the frame's step. */
  instructions: DebugStep[];
}

export function stepOf(route: Route, { steps, failedStep, firstStep }: DebugRecording): number {
  return Math.min(countParameter(route, "step") ?? failedStep ?? firstStep, steps - 1);
}

/** A new step shows its innermost frame, in that frame's file. */
export function stepHref(route: Route, step: number, frame = 0): string {
  return withParameters(route, { step, frame: frame || null, source: null, line: null });
}

export async function readPosition(route: Route, target: Target, recording: DebugRecording): Promise<Position> {
  const step = stepOf(route, recording);
  const innermost = await rpc<DebugState>("devnode_debugState", target, step);
  const frameIndex = Math.max(Math.min(countParameter(route, "frame") ?? 0, innermost.frames.length - 1), 0);
  const frame = innermost.frames[frameIndex];
  const [state, instructions] = await Promise.all([
    frameIndex > 0 ? rpc<DebugState>("devnode_debugState", target, step, frameIndex) : innermost,
    readInstructions(target, frame?.step ?? step),
  ]);
  const withId = (wanted: number | undefined) => recording.sources.find(({ id }) => id === wanted);
  const source = withId(countParameter(route, "source")) ?? withId(frame?.place?.source);
  return { route, target, recording, state: { ...state, step }, frame, frameIndex, source, instructions };
}
