import { shortHex } from "../format.ts";
import type { Failure, StackFrame } from "../node/decoded.ts";
import type { Route } from "../route.ts";
import { targetHref } from "../target.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { paged } from "../ui/pager.ts";
import { keyed } from "../ui/patch.ts";

function stackFrame(frame: StackFrame): HTMLElement {
  const name = [frame.contract ?? shortHex(frame.address), frame.function].filter(Boolean).join(".");
  const place = frame.file && [frame.file, frame.line, frame.column].filter((part) => part !== null).join(":");
  const where = h("div", { class: "where" }, h("a", { class: "code", href: `#/address/${frame.address}` }, name), span("code muted", place));
  const source = frame.source && h("pre", { class: "source" }, span("line", String(frame.line ?? "")), h("code", {}, frame.source.trim()));
  return h("li", {}, where, source);
}

/** Why a transaction failed, and its Solidity stack trace, innermost frame first. */
export function failureCard(route: Route, hash: string, error: Failure, frames: StackFrame[]): HTMLElement {
  const stack: Child = frames.length > 0 && paged(route, "stack", frames, (page) => h("ol", { class: "stack" }, page.map(stackFrame)));
  const debug = h("a", { class: "button", href: targetHref("debug", hash) }, "Debug");
  const reason = h("div", { class: "reason" }, h("p", { class: "code long" }, error.text), debug);
  return keyed("Failure", h("section", { class: "card failure", "aria-label": "Failure" }, reason, stack));
}
