// The replies of devnode_coverage and devnode_gasReport.
import type { SourceText } from "./debugging.ts";

export interface Tally {
  found: number;
  hit: number;
}

export interface FileTallies {
  path: string;
  lines: Tally;
  branches: Tally;
  functions: Tally;
}

export interface CoveredFile extends SourceText {
  lines: { line: number; hits: number }[];
  /** With a count for each arm. */
  branches: { line: number; hits: number[] }[];
  functions: { name: string; line: number; hits: number }[];
}

export interface Coverage {
  files: FileTallies[];
  file: CoveredFile | null;
}

export interface GasRange {
  contract: string;
  min: number;
  median: number;
  max: number;
}

export interface GasReport {
  functions: (GasRange & { function: string; calls: number })[];
  deployments: (GasRange & { count: number; size: number })[];
}
