import { clipped, ether, grouped } from "../format.ts";
import type { Frame } from "../node/decoded.ts";
import type { Route } from "../route.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { bar } from "../ui/layout.ts";
import { paged } from "../ui/pager.ts";
import { table } from "../ui/table.ts";
import { addressLink } from "./links.ts";
import { summary } from "./values.ts";

const DEEPEST_INDENT = 12;
const LONGEST_OUTCOME = 200;

interface Row {
  frame: Frame;
  depth: number;
  /** Where the bar begins, in gas. The calls of a frame lie side by side under it, and the rest is its own work. */
  start: number;
}

function flatten(frame: Frame, depth: number, start: number, rows: Row[]): Row[] {
  rows.push({ frame, depth, start });
  let next = start;
  for (const call of frame.calls) {
    flatten(call, depth + 1, next, rows);
    next += call.gasUsed;
  }
  return rows;
}

function outcome({ error, returns }: Frame): Child {
  if (error) return h("div", { class: "code error" }, `✕ ${clipped(error.text, LONGEST_OUTCOME)}`);
  if (!returns?.length) return null;
  return span("code muted", ` → ${clipped(returns.map(({ text }) => text).join(", "), LONGEST_OUTCOME)}`);
}

function describe({ frame, depth }: Row): HTMLElement {
  const kind = frame.type !== "CALL" && [" ", span("tag", frame.type.toLowerCase())];
  const value = frame.value && BigInt(frame.value) > 0n && [" ", span("tag", ether(frame.value))];
  const tooDeep = depth > DEEPEST_INDENT && [" ", span("tag", `depth ${depth}`)];
  const element = h("div", { class: depth > 0 ? "frame inner" : "frame" }, summary(frame.call.text), kind, value, tooDeep, outcome(frame));
  element.style.setProperty("--depth", String(Math.min(depth, DEEPEST_INDENT)));
  return element;
}

export function callTree(route: Route, root: Frame): Child {
  const rows = flatten(root, 0, 0, []);
  // After a refund, the calls can have used more than the transaction paid for.
  const scale = rows.reduce((most, { frame, start }) => Math.max(most, start + frame.gasUsed), 1);
  const gasBar = ({ frame, start }: Row) => span(frame.error ? "gas failed" : "gas", bar(frame.gasUsed / scale, start / scale));
  return paged(route, "calls", rows, (items) =>
    table({
      items,
      columns: [
        { title: "Call", cell: describe, kind: "wide" },
        { title: "To", cell: ({ frame }) => frame.to && addressLink(frame.to) },
        { title: "Gas", cell: ({ frame }) => grouped(frame.gasUsed), kind: "number" },
        { title: "Share of gas", cell: gasBar },
      ],
    }),
  );
}
