// Breakpoints belong to a file's text, so they carry over to other transactions for as long as the page is open.
import type { Breakpoint, SourceFile } from "../node/debugging.ts";

const linesByText = new Map<string, Set<number>>();

export const breakpointLines = ({ text }: SourceFile): ReadonlySet<number> => linesByText.get(text) ?? new Set();

export function toggleBreakpoint({ text }: SourceFile, line: number): void {
  const lines = linesByText.get(text) ?? new Set();
  if (!lines.delete(line)) lines.add(line);
  linesByText.set(text, lines);
}

export function breakpointsIn(sources: SourceFile[]): Breakpoint[] {
  return sources.flatMap((source) => [...breakpointLines(source)].sort((a, b) => a - b).map((line) => ({ source: source.id, line })));
}
