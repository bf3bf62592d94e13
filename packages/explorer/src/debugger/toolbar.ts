import { grouped } from "../format.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { MOTIONS } from "./commands.ts";
import type { Position } from "./position.ts";

export const keyCap = (key: string): HTMLElement => h("kbd", { "aria-hidden": "true" }, key.toUpperCase());

function button(key: string, label: string, kind?: string): HTMLElement {
  return h("button", { type: "button", class: kind, "data-command": key, "aria-keyshortcuts": key.toUpperCase() }, label, keyCap(key));
}

function backButton(key: string, label: string): HTMLElement {
  const [name, keys] = [`${label}, backwards`, `Shift+${key.toUpperCase()}`];
  const words = { "aria-label": name, "aria-keyshortcuts": keys, title: `${name} (${keys})` };
  return h("button", { type: "button", class: "back", "data-command": key, "data-backwards": true, ...words });
}

export function toolbar({ recording: { steps, failedStep }, state }: Position): Child {
  const motions = MOTIONS.map(({ key, label }) => span("joined", backButton(key, label), button(key, label)));
  const slider = h("input", { type: "range", min: "0", max: String(steps - 1), "aria-label": "Step" });
  const counter = h("output", { "aria-label": "Position" }, "Step ", h("b", {}, grouped(state.step)), span("muted", ` of ${grouped(steps - 1)}`));
  const jumps = span("joined", button("a", "Start"), button("e", "End"));
  return h(
    "div",
    { class: "toolbar", role: "group", "aria-label": "Stepping" },
    motions,
    jumps,
    failedStep !== null && button("r", "Revert", "to-revert"),
    span("timeline", slider, counter),
  );
}

/** A slider's value is not an attribute, so drawing the page does not set it. */
export function showStep(page: HTMLElement, step: number): void {
  const slider = page.querySelector<HTMLInputElement>(".timeline input");
  if (slider && !slider.matches(":active")) slider.valueAsNumber = step;
}

/** The keys that have no button. */
export function keyLegend(): HTMLElement {
  const entry = (keys: string[], meaning: string) => h("span", {}, keys.map((key) => h("kbd", {}, key)), meaning);
  return h(
    "p",
    { class: "legend" },
    entry(["Shift"], "steps backwards"),
    entry(["B"], "breakpoint"),
    entry(["J", "K"], "pick its line"),
    entry(["U", "D"], "up and down the call stack"),
  );
}
