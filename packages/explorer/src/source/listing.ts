// A source file on the page. It may have thousands of lines, so it is filled after the page is drawn, and only changed lines are redrawn.
import type { SourceText } from "../node/debugging.ts";
import { h } from "../ui/dom.ts";
import { kept } from "../ui/patch.ts";
import { sourceLine, type LineMarks } from "./line.ts";
import { tokenize, type Token } from "./tokens.ts";

interface Shown {
  text: string;
  lines: Token[][];
  /** Each line's marks, as JSON. */
  marks: string[];
}

const shown = new WeakMap<Element, Shown>();

export const emptyListing = (): HTMLElement => kept("listing", h("div", { class: "listing pane", tabindex: "0", role: "group", "aria-label": "Code" }));

/** Fills the page's listing, if it has one. */
export function fillListing(page: HTMLElement, source: SourceText, marksOf: (line: number) => LineMarks): void {
  const listing = page.querySelector(".listing");
  if (!listing) return;
  let state = shown.get(listing);
  if (state?.text !== source.text) {
    state = { text: source.text, lines: tokenize(source), marks: [] };
    shown.set(listing, state);
    listing.replaceChildren();
    listing.scrollTop = 0;
  }
  const rows = [...listing.children];
  for (const [index, tokens] of state.lines.entries()) {
    const marks = marksOf(index + 1);
    const json = JSON.stringify(marks);
    if (state.marks[index] === json) continue;
    state.marks[index] = json;
    const [old, fresh] = [rows[index], sourceLine(index + 1, tokens, marks)];
    if (old) old.replaceWith(fresh);
    else listing.append(fresh);
  }
}
