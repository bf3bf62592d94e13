// The parameters and replies of the debugger's and the profiler's methods. The npm package declares the replies.
import type { DebugRecording, GasProfile, SourceFile } from "../../../devnode/src/results/debugging.ts";

export type {
  DebugFrame,
  DebugRecording,
  DebugState,
  DebugStep,
  DebugStop,
  DebugVariable,
  GasNode,
  GasProfile,
  SourceFile,
  SourceRange,
} from "../../../devnode/src/results/debugging.ts";

export type SourceText = Pick<SourceFile, "path" | "language" | "text">;
export type DebugSource = DebugRecording["sources"][number];
export type LineGas = GasProfile["lines"][number];

export interface CallRequest {
  from?: string | undefined;
  to?: string | undefined;
  data?: string | undefined;
  value?: string | undefined;
}

/** A transaction's hash, the id of a failed call from the node's log, or a call to run. */
export type Target = string | { call: CallRequest; block: string };

export type Motion = "into" | "over" | "out" | "instruction" | "continue";

export interface Breakpoint {
  source: number;
  line: number;
}
