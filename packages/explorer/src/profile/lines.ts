// Gas by source line: the costliest lines, and one file with every line's gas.
import { fileName, grouped, percent } from "../format.ts";
import type { GasProfile, LineGas, SourceRange, SourceFile } from "../node/debugging.ts";
import { countParameter, withParameters, type Route } from "../route.ts";
import { emptyListing, fillListing } from "../source/listing.ts";
import { showChoice, sourcePicker } from "../source/picker.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { titledPane } from "../ui/layout.ts";

const LISTED_LINES = 50;

export interface Spot {
  source: SourceFile;
  line: number | undefined;
}

const costliestFirst = (lines: LineGas[]): LineGas[] => lines.toSorted((a, b) => b.gas - a.gas);

/** What the URL names, else the place of the zoomed function, else the costliest line. */
export function chosenSpot(route: Route, { lines, sources }: GasProfile, zoomed: SourceRange | null): Spot | undefined {
  const [asked, ranked] = [countParameter(route, "source"), costliestFirst(lines)];
  const place = asked === undefined ? (zoomed ?? ranked[0]) : ranked.find(({ source }) => source === asked);
  const source = sources.find(({ id }) => id === (asked ?? place?.source)) ?? sources[0];
  return source && { source, line: countParameter(route, "line") ?? place?.line };
}

export function linePanes(route: Route, { lines, sources, execution, unattributed }: GasProfile, spot: Spot): HTMLElement {
  const figures = (gas: number): Child => [h("b", {}, grouped(gas)), span("muted", percent(gas, execution))];
  function row({ source, line, gas }: LineGas): HTMLElement {
    const path = sources.find(({ id }) => id === source)?.path ?? "";
    const current = source === spot.source.id && line === spot.line;
    const link = { class: "row", href: withParameters(route, { source, line }), title: path, "aria-current": current && "true" };
    return h("li", {}, h("a", link, span("", `${fileName(path)}:${line}`), figures(gas)));
  }
  const remainder = (label: string, gas: number) => gas > 0 && h("li", { class: "row" }, span("muted", label), figures(gas));
  const ranked = costliestFirst(lines);
  const rest = ranked.slice(LISTED_LINES).reduce((sum, { gas }) => sum + gas, 0);
  const rows: Child[] = ranked.slice(0, LISTED_LINES).map(row);
  rows.splice(ranked.filter(({ gas }) => gas >= unattributed).length, 0, remainder("No source line", unattributed));
  const list = h("ol", { class: "pane costs" }, rows, remainder("Other lines", rest));
  return h("div", { class: "line-panes" }, titledPane("Gas by line", h("h2", {}, "Gas by line"), list), titledPane("Source", sourcePicker(sources), emptyListing()));
}

export function fillLinePanes(page: HTMLElement, { lines }: GasProfile, spot: Spot): void {
  const gasAt = new Map(lines.filter(({ source }) => source === spot.source.id).map(({ line, gas }) => [line, gas]));
  const most = lines.reduce((most, { gas }) => Math.max(most, gas), 1);
  showChoice(page, spot.source);
  fillListing(page, spot.source, (line) => {
    const [gas, current] = [gasAt.get(line), line === spot.line];
    return { figure: gas === undefined ? "" : grouped(gas), share: (gas ?? 0) / most, current, tone: current ? "running" : "" };
  });
}
