// The results of the debugger, the gas profile, the gas report and coverage. Lines and columns count from 1, and steps from 0.
import type { DecodedCall, DecodedError, DecodedValue } from "./decoding.js";
import type { Address, Hex, Quantity } from "./hex.js";

export type SourceLanguage = "solidity" | "vyper";

export interface SourceFile {
  id: number;
  path: string;
  /** This is the absolute path on the node's disk, or `null` if the file is not there. */
  file: string | null;
  language: SourceLanguage;
  text: string;
}

/** Columns count characters, and the end is exclusive. */
export interface SourceRange {
  /** This is the `id` of a `SourceFile`. */
  source: number;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface DebugRecording {
  steps: number;
  call: DecodedCall;
  error: DecodedError | null;
  gasUsed: number;
  /** This is the first step that has source, or 0 if none has. */
  firstStep: number;
  failedStep: number | null;
  /** `lines` are those at which some step stops. */
  sources: (SourceFile & { lines: number[] })[];
}

export interface DebugStep {
  step: number;
  pc: number;
  op: string;
  /** This is the gas that is left before the step. */
  gas: number;
  depth: number;
  source: number | null;
  line: number | null;
}

export interface DebugStop {
  step: number;
  reason: "step" | "breakpoint" | "failure" | "start" | "end";
}

export interface DebugFrame {
  name: string;
  address: Address;
  codeAddress: Address;
  depth: number;
  place: SourceRange | null;
  /** This is the last step that ran in the frame. */
  step: number;
}

/** `unknown` is the reason why a value cannot be known. */
export type DebugVariable =
  | { name: string; type: string; text: string; value: DecodedValue; unknown: null }
  | { name: string; type: string; text: null; value: null; unknown: string };

/** The members after `frames` describe the frame that was asked for. */
export interface DebugState {
  step: number;
  pc: number;
  op: string;
  gas: number;
  /** The innermost frame comes first. */
  frames: DebugFrame[];
  call: DecodedCall;
  sender: Address;
  value: Quantity;
  locals: DebugVariable[];
  /** This is `null` if the build has no storage layout. */
  variables: DebugVariable[] | null;
  /** The top comes last. */
  stack: Hex[];
  /** This is the first MiB at most. */
  memory: Hex;
  memorySize: number;
  storage: { slot: Hex; value: Hex }[];
}

export interface GasNode {
  name: string;
  kind: "call" | "create" | "function" | "modifier" | "codeDeposit";
  /** This is `self` plus the children's gas. */
  gas: number;
  self: number;
  calls: number;
  place: SourceRange | null;
  children: GasNode[];
}

export interface GasProfile {
  /** This is `intrinsic + execution - refund + floor`. */
  gasUsed: number;
  intrinsic: number;
  /** This is the gas of `root`, and also that of `lines` plus `unattributed`. */
  execution: number;
  refund: number;
  /** This is the top-up to the minimum of EIP-7623. */
  floor: number;
  root: GasNode;
  lines: { source: number; line: number; gas: number }[];
  unattributed: number;
  sources: SourceFile[];
}

export interface GasReport {
  version: 1;
  functions: { contract: string; function: string; calls: number; min: number; median: number; max: number }[];
  deployments: { contract: string; count: number; min: number; median: number; max: number; size: number }[];
}

export interface CoverageCount {
  found: number;
  hit: number;
}

export interface FileCoverage {
  path: string;
  language: SourceLanguage;
  text: string;
  lines: { line: number; hits: number }[];
  /** `hits` has a count for each arm. */
  branches: { line: number; hits: number[] }[];
  functions: { name: string; line: number; hits: number }[];
}

export interface Coverage {
  files: { path: string; lines: CoverageCount; branches: CoverageCount; functions: CoverageCount }[];
  /** This is `null` unless a path was given. */
  file: FileCoverage | null;
}
