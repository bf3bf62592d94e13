import { byteCount } from "../format.ts";
import { h, span, type Child } from "./dom.ts";
import { keyed } from "./patch.ts";

export const heading = (title: string, ...beside: Child[]): HTMLElement => h("div", { class: "heading" }, h("h1", {}, title), beside);
export const note = (...text: Child[]): HTMLElement => h("p", { class: "note" }, text);
export const columns = (...cards: Child[]): HTMLElement => h("div", { class: "columns" }, cards);
export const badge = (tone: "good" | "bad" | "waiting" | "plain", text: string): HTMLElement => span(`badge ${tone}`, text);

export function card(title: string, ...content: Child[]): HTMLElement {
  return keyed(title, h("section", { class: "card", "aria-label": title }, h("h2", {}, title), content));
}

/** A card that the page's heading already names. */
export const panel = (...content: Child[]): HTMLElement => h("div", { class: "card" }, content);

/** A card with a bar on top, whose content scrolls by itself. */
export function titledPane(name: string, top: Child, ...content: Child[]): HTMLElement {
  return keyed(name, h("section", { class: "card titled", "aria-label": name }, h("div", { class: "top" }, top), content));
}

/** Labelled values. One without a value is left out. */
export function facts(entries: Record<string, Child>): HTMLElement {
  const shown = Object.entries(entries).filter(([, value]) => value);
  return h("dl", { class: "facts" }, shown.map(([label, value]) => keyed(label, h("div", {}, h("dt", {}, label), h("dd", {}, value)))));
}

export function rawBytes(label: string, hex: string): HTMLElement {
  return h("details", { class: "raw" }, h("summary", {}, label, " ", span("muted", byteCount(hex))), h("pre", { tabindex: "0" }, hex));
}

/** A bar that covers `share` of its track, from `start`. Both are from 0 to 1. */
export function bar(share: number, start = 0): HTMLElement {
  const fill = span("fill");
  fill.style.width = `${share * 100}%`;
  fill.style.marginLeft = `${start * 100}%`;
  return h("span", { class: "bar", "aria-hidden": "true" }, share > 0 && fill);
}
