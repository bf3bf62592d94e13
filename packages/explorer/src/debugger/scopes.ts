// The call stack, and the decoded values of the chosen frame.
import { counted, ether, fileName, isAddress, shortHex } from "../format.ts";
import type { DebugFrame, DebugState, DebugVariable } from "../node/debugging.ts";
import type { Param } from "../node/decoded.ts";
import { addressLink } from "../parts/links.ts";
import { paramValue } from "../parts/values.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { note, titledPane } from "../ui/layout.ts";
import { keyed } from "../ui/patch.ts";
import { stepHref, type Position } from "./position.ts";

export function callStackPane({ route, recording, state, frameIndex }: Position): HTMLElement {
  function row({ name, place, address, depth }: DebugFrame, index: number): HTMLElement {
    const path = recording.sources.find(({ id }) => id === place?.source)?.path;
    const where = place && path ? [span("muted file", fileName(path)), span("muted line", `:${place.line}`)] : span("muted file", "no source");
    const link = { class: "row", href: stepHref(route, state.step, index), title: `${name} at ${address}`, "aria-current": index === frameIndex && "true" };
    const entersContract = state.frames[index + 1]?.depth !== depth;
    return h("li", { class: entersContract ? "external" : undefined }, h("a", link, h("b", {}, isAddress(name) ? shortHex(name) : name), where));
  }
  return titledPane("Call stack", h("h2", {}, "Call stack"), h("ol", { class: "pane frames" }, state.frames.map(row)));
}

function knownValue(param: Param): Child {
  const { value, text, type } = param;
  if (typeof value !== "string" || !isAddress(value) || type === "string" || type.startsWith("bytes")) return paramValue(param);
  return addressLink(value, text.startsWith("0x") ? null : text);
}

function variableRow(name: string, type: string, value: Child, kind?: string): HTMLElement {
  return h("div", { class: kind, "data-name": name }, h("dt", { title: type }, h("b", {}, name), " ", span("muted", type)), h("dd", {}, value));
}

function variable(value: DebugVariable | Param, index: number): HTMLElement {
  const name = value.name || `[${index}]`;
  if ("unknown" in value && value.unknown !== null) {
    return variableRow(name, value.type, span("unknown", span("tag", "unknown"), " ", value.unknown));
  }
  const hasMembers = typeof value.value === "object" && Object.keys(value.value).length > 0;
  return variableRow(name, value.type, knownValue(value), hasMembers ? "compound" : undefined);
}

function scope(title: string, beside: Child, rows: HTMLElement[], empty: string): HTMLElement {
  const content = rows.length > 0 ? h("dl", { class: "variables" }, rows) : note(empty);
  const details = h("details", { open: true }, h("summary", {}, h("h2", {}, title), beside), content);
  return keyed(title, h("section", { "aria-label": title }, details));
}

/** A contract that sent the call is further up the stack, where its first frame has its name. */
function callerName({ frames, sender }: DebugState): string | undefined {
  return /^([\w$]+)\./.exec(frames.findLast(({ address }) => address === sender)?.name ?? "")?.[1];
}

export function scopesPane({ state, frame }: Position): HTMLElement {
  const { locals, call, sender, value, variables } = state;
  const message = [variableRow("msg.sender", "", addressLink(sender, callerName(state))), variableRow("msg.value", "", span("code", ether(value)))];
  const unknown = locals.filter(({ unknown }) => unknown !== null).length;
  const noLocals = frame?.place ? "None are in scope." : "Unknown without the source.";
  const noVariables = variables ? "The contract has none." : "Unknown: no known build has this contract's storage layout.";
  return h(
    "div",
    { class: "card pane scopes" },
    scope("Locals", unknown > 0 && span("muted", `${counted(unknown, "value")} unknown`), locals.map(variable), noLocals),
    scope("Call", span("code muted", call.function), [...(call.arguments ?? []).map(variable), ...message], ""),
    scope("State", frame && span("code muted", shortHex(frame.address)), (variables ?? []).map(variable), noVariables),
  );
}
