import { grouped } from "../format.ts";
import type { DebugStep } from "../node/debugging.ts";
import { INSTRUCTIONS_PER_PAGE } from "../node/recording.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { titledPane } from "../ui/layout.ts";
import { pager } from "../ui/pager.ts";
import { stepHref, type Position } from "./position.ts";

/** One page of the opcodes that ran, each a link to its step. */
export function instructionsPane({ route, recording, state, frame, source, instructions }: Position, footer?: Child): HTMLElement {
  const current = frame?.step ?? state.step;
  const row = ({ step, pc, op, gas, depth }: DebugStep) =>
    h(
      "a",
      { class: step === recording.failedStep ? "row failed" : "row", href: stepHref(route, step), tabindex: "-1", "aria-current": step === current && "step" },
      [span("muted", grouped(step)), span("muted", String(pc)), h("b", {}, op), span("muted depth", String(depth)), span("muted", grouped(gas))],
    );
  const titles = h("div", { class: "row titles" }, span("", "Step"), span("", "PC"), h("b", {}, "Opcode"), span("depth", "Depth"), span("", "Gas left"));
  const first = instructions[0]?.step ?? 0;
  const next = first + INSTRUCTIONS_PER_PAGE;
  const pages = pager("", { Earlier: first > 0 && stepHref(route, first - 1), Later: next < recording.steps && stepHref(route, next) });
  const title = [h("h2", {}, "Opcodes"), !source && span("muted", "This step has no source line."), pages];
  return titledPane("Opcodes", title, h("div", { class: "pane instructions", tabindex: "0" }, titles, instructions.map(row)), footer);
}
