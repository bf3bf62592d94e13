// What each key and button of the debugger does.
import type { Motion, DebugStop } from "../node/debugging.ts";
import { rpc } from "../node/socket.ts";
import { countParameter, withParameters } from "../route.ts";
import { breakpointsIn, toggleBreakpoint } from "./breakpoints.ts";
import { stepHref, type Position } from "./position.ts";

/** Gives the link to go to, or nothing to stay. */
export type Command = (position: Position, backwards: boolean) => Promise<string | undefined> | string | undefined;

export const MOTIONS: { key: string; motion: Motion; label: string }[] = [
  { key: "n", motion: "over", label: "Over" },
  { key: "s", motion: "into", label: "Into" },
  { key: "o", motion: "out", label: "Out" },
  { key: "i", motion: "instruction", label: "Opcode" },
  { key: "c", motion: "continue", label: "Continue" },
];

function move(motion: Motion): Command {
  return async ({ route, target, recording, state }, backwards) => {
    const { step } = await rpc<DebugStop>("devnode_debugMove", target, state.step, { motion, backwards, breakpoints: breakpointsIn(recording.sources) });
    return stepHref(route, step);
  };
}

function chooseFrame(outwards: number): Command {
  return ({ route, state, frameIndex }) => state.frames[frameIndex + outwards] && stepHref(route, state.step, frameIndex + outwards);
}

/** The line on which the keyboard sets a breakpoint: the one that the reader picked, else the one that runs. */
export function pickedLine({ route, frame, source }: Position): number | undefined {
  return countParameter(route, "line") ?? (frame?.place?.source === source?.id ? frame?.place?.line : undefined);
}

function pickLine(downwards: boolean): Command {
  return (position) => {
    const [lines, from] = [position.source?.lines.toSorted((a, b) => a - b) ?? [], pickedLine(position) ?? 0];
    const line = downwards ? lines.find((line) => line > from) : lines.findLast((line) => line < from);
    return line === undefined ? undefined : withParameters(position.route, { line });
  };
}

/** Without a line, at the picked one. */
export function breakAt(line?: number): Command {
  return (position) => {
    const chosen = line ?? pickedLine(position);
    if (chosen !== undefined && position.source?.lines.includes(chosen)) toggleBreakpoint(position.source, chosen);
    return undefined;
  };
}

const showRaw = (raw: string): Command => ({ route }) => withParameters(route, { raw });

/** By key. */
export const COMMANDS = new Map<string, Command>([
  ...MOTIONS.map(({ key, motion }): [string, Command] => [key, move(motion)]),
  ["a", ({ route, recording }) => stepHref(route, recording.firstStep)],
  ["e", ({ route, recording }) => stepHref(route, recording.steps - 1)],
  ["r", ({ route, recording: { failedStep } }) => (failedStep === null ? undefined : stepHref(route, failedStep))],
  ["u", chooseFrame(1)],
  ["d", chooseFrame(-1)],
  ["j", pickLine(true)],
  ["k", pickLine(false)],
  ["b", breakAt()],
  ["1", showRaw("stack")],
  ["2", showRaw("memory")],
  ["3", showRaw("storage")],
]);
