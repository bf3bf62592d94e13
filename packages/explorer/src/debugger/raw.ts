// The EVM's own stack, memory and storage, as words.
import { counted, grouped } from "../format.ts";
import type { DebugState } from "../node/debugging.ts";
import { countParameter, withParameter, type Route } from "../route.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { note, titledPane } from "../ui/layout.ts";
import { offsetPager } from "../ui/pager.ts";
import { keyed } from "../ui/patch.ts";
import type { Position } from "./position.ts";
import { keyCap } from "./toolbar.ts";

const WORD_DIGITS = 64;
const WORDS_PER_PAGE = 128;

interface Words {
  count: number;
  row: (index: number) => Child;
  empty: string;
  remark?: Child;
}

/** All 64 digits, with the leading zeros faint. */
function word(hex: string): HTMLElement {
  const digits = hex.replace(/^0x/, "").replace(/^0+/, "") || "0";
  return h("span", {}, span("zeros", "0".repeat(WORD_DIGITS - digits.length)), digits);
}

const labelled = (label: string, hex = ""): Child => [span("muted", label), word(hex)];

function stack({ stack }: DebugState): Words {
  return { count: stack.length, row: (index) => labelled(index === 0 ? "top" : String(index), stack.at(-1 - index)), empty: "The stack is empty." };
}

function memory({ memory, memorySize }: DebugState): Words {
  const given = (memory.length - 2) / 2;
  return {
    count: Math.ceil(given / 32),
    row: (index) => labelled(`0x${(index * 32).toString(16)}`, memory.slice(2 + index * WORD_DIGITS, 2 + (index + 1) * WORD_DIGITS)),
    empty: "No memory is in use.",
    remark: given < memorySize && note(`These are the first ${grouped(given)} of ${counted(memorySize, "byte")}.`),
  };
}

function storage({ storage }: DebugState): Words {
  function row(index: number): Child {
    const { slot = "0", value = "0" } = storage[index] ?? {};
    return [h("span", { class: "muted slot", title: slot }, `0x${BigInt(slot).toString(16)}`), word(value)];
  }
  return { count: storage.length, row, empty: "This execution touches none of the contract's storage." };
}

const TABS = [
  { id: "stack", label: "Stack", read: stack },
  { id: "memory", label: "Memory", read: memory },
  { id: "storage", label: "Storage", read: storage },
] as const;

function wordList(route: Route, name: string, { count, row, empty, remark }: Words): Child {
  if (count === 0) return note(empty);
  // A step may have fewer words than the one at which the page was turned.
  const asked = countParameter(route, name) ?? 0;
  const offset = asked < count ? asked : 0;
  const rows = Array.from({ length: Math.min(WORDS_PER_PAGE, count - offset) }, (_, index) => h("li", {}, row(offset + index)));
  return [h("ol", { class: "words" }, rows), remark, offset === asked && offsetPager(route, name, count, WORDS_PER_PAGE)];
}

export function rawPane({ route, state }: Position): HTMLElement {
  const open = TABS.find(({ id }) => id === route.query.get("raw")) ?? TABS[0];
  const links = TABS.map((tab, index) =>
    h("a", { href: withParameter(route, "raw", tab.id), "aria-current": tab === open && "page" }, tab.label, keyCap(String(index + 1))),
  );
  const words = keyed(open.id, h("div", { class: "pane", tabindex: "0" }, wordList(route, open.id, open.read(state))));
  return titledPane("Raw state", h("nav", { class: "tabs", "aria-label": "Raw state" }, links), words);
}
