import { clipped, grouped, isAddress } from "../format.ts";
import type { Param, Value } from "../node/decoded.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { table } from "../ui/table.ts";
import { addressLink, fullAddressLink } from "./links.ts";

const LONGEST_SUMMARY = 240;
const FIRST_MEMBERS = 20;
const MOST_MEMBERS = 1000;

/** One of the node's texts, such as `Token.transfer(to: account 1)`, with the part before the bracket stressed. */
export function summary(text: string): HTMLElement {
  const short = clipped(text, LONGEST_SUMMARY);
  const name = /^(new )?[\w$.]+(?=[({])/.exec(short)?.[0] ?? "";
  return span("code summary", name && h("b", {}, name), short.slice(name.length));
}

const scalar = (text: string): Child => (isAddress(text) ? addressLink(text) : span("code", text));

function members(entries: [string, Value][]): HTMLElement {
  return h("dl", { class: "members" }, entries.map(([key, value]) => [h("dt", {}, scalar(key)), h("dd", {}, nested(value))]));
}

function nested(value: Value): Child {
  if (typeof value !== "object") return scalar(String(value));
  const entries = Object.entries(value);
  if (entries.length === 0) return span("muted", Array.isArray(value) ? "empty" : "no keys seen");
  const rest = entries.slice(FIRST_MEMBERS, MOST_MEMBERS);
  return [
    members(entries.slice(0, FIRST_MEMBERS)),
    rest.length > 0 && h("details", {}, h("summary", {}, `${grouped(rest.length)} more`), members(rest)),
    entries.length > MOST_MEMBERS && span("muted", `${grouped(entries.length - MOST_MEMBERS)} are not shown`),
  ];
}

export function paramValue({ type, value, text }: Param): Child {
  if (typeof value === "object") return nested(value);
  // The node's text may shorten a long value, and here there is room for all of it.
  if (type === "string") return span("code long", `"${value}"`);
  if (type.startsWith("bytes")) return span("code long", String(value));
  if (typeof value === "string" && isAddress(value)) return fullAddressLink(value, text.startsWith("0x") ? null : text);
  return span("code long", text);
}

export function paramTable(params: Param[]): HTMLElement {
  return table({
    items: params,
    columns: [
      { title: "Name", cell: ({ name }) => span("code", name) },
      { title: "Type", cell: ({ type }) => span("code muted", type) },
      { title: "Value", cell: paramValue, kind: "wide" },
    ],
  });
}
