// The replies of the debugger's and the profiler's methods. Lines and columns count from 1, and steps from 0.
import type { Call, Failure, Param } from "./decoded.ts";

export interface CallRequest {
  from?: string | undefined;
  to?: string | undefined;
  data?: string | undefined;
  value?: string | undefined;
}

/** A transaction's hash, the id of a failed call from the node's log, or a call to run. */
export type Target = string | { call: CallRequest; block: string };

export interface SourceText {
  path: string;
  language: "solidity" | "vyper";
  text: string;
}

export interface Source extends SourceText {
  id: number;
}

export interface DebugSource extends Source {
  /** The lines at which some step stops. */
  lines: number[];
}

/** The end is exclusive. */
export interface Place {
  source: number;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Recording {
  steps: number;
  call: Call;
  error: Failure | null;
  firstStep: number;
  failedStep: number | null;
  sources: DebugSource[];
}

export interface Instruction {
  step: number;
  pc: number;
  op: string;
  gas: number;
  depth: number;
}

export type Motion = "into" | "over" | "out" | "instruction" | "continue";

export interface Breakpoint {
  source: number;
  line: number;
}

export interface Stop {
  step: number;
  reason: "step" | "breakpoint" | "failure" | "start" | "end";
}

export interface DebugFrame {
  name: string;
  address: string;
  depth: number;
  place: Place | null;
  /** The last step that ran in the frame. */
  step: number;
}

export type DebugValue = (Param & { unknown: null }) | { name: string; type: string; unknown: string };

/** All but the step and the frames is of the frame that was asked for. */
export interface DebugState {
  step: number;
  frames: DebugFrame[];
  call: Call;
  sender: string;
  value: string;
  locals: DebugValue[];
  variables: DebugValue[] | null;
  stack: string[];
  memory: string;
  memorySize: number;
  storage: { slot: string; value: string }[];
}

export interface GasNode {
  name: string;
  kind: "call" | "create" | "function" | "modifier" | "codeDeposit";
  gas: number;
  self: number;
  calls: number;
  place: Place | null;
  children: GasNode[];
}

export interface LineGas {
  source: number;
  line: number;
  gas: number;
}

export interface GasProfile {
  gasUsed: number;
  intrinsic: number;
  execution: number;
  refund: number;
  floor: number;
  root: GasNode;
  lines: LineGas[];
  unattributed: number;
  sources: Source[];
}
