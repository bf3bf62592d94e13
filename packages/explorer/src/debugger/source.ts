// The debugger's source pane.
import { fileName } from "../format.ts";
import type { SourceRange } from "../node/debugging.ts";
import { countParameter, withParameters } from "../route.ts";
import type { LineMarks } from "../source/line.ts";
import { emptyListing, fillListing } from "../source/listing.ts";
import { showChoice, sourcePicker } from "../source/picker.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { titledPane } from "../ui/layout.ts";
import { breakpointLines } from "./breakpoints.ts";
import { pickedLine } from "./commands.ts";
import type { Position } from "./position.ts";

/** A longer range is a whole function or block. Stressing all of it would say nothing, so only its first line is. */
const MOST_STRESSED_LINES = 6;

function rangeOn(line: number, place: SourceRange): LineMarks["range"] {
  const last = place.endLine - place.line < MOST_STRESSED_LINES ? place.endLine : place.line;
  if (line < place.line || line > last) return undefined;
  return [line === place.line ? place.column : 1, line === place.endLine ? place.endColumn : Number.MAX_SAFE_INTEGER];
}

function breakpointLinks({ route, recording }: Position): Child {
  return recording.sources.map((source) =>
    [...breakpointLines(source)].map((line) => {
      const href = withParameters(route, { source: source.id, line });
      return h("a", { class: "breakpoint", href, title: "Show this breakpoint" }, `${fileName(source.path)}:${line}`);
    }),
  );
}

export function sourcePane(position: Position, footer: Child): HTMLElement {
  return titledPane("Source", [sourcePicker(position.recording.sources), span("breakpoints", breakpointLinks(position))], emptyListing(), footer);
}

export function fillSourcePane(page: HTMLElement, position: Position): void {
  const { route, recording, state, source, frame } = position;
  showChoice(page, source);
  if (!source) return;
  const place = frame?.place?.source === source.id ? frame.place : null;
  const [stops, breakpoints] = [new Set(source.lines), breakpointLines(source)];
  const [current, picked] = [pickedLine(position) ?? source.lines[0], countParameter(route, "line")];
  const running = state.step === recording.failedStep ? "running failed" : "running";
  fillListing(page, source, (line) => {
    const range = place ? rangeOn(line, place) : undefined;
    const tone = [range && running, line === picked && "picked"].filter(Boolean).join(" ");
    return { tone, range, current: line === current, breakpoint: stops.has(line) ? breakpoints.has(line) : undefined };
  });
}
