import { grouped } from "../format.ts";
import type { Chain } from "../node/chain.ts";
import { h, span } from "../ui/dom.ts";
import { badge } from "../ui/layout.ts";
import { patch } from "../ui/patch.ts";
import { searchForm } from "./search.ts";
import { themeButton } from "./theme.ts";

/** Each link's label, and the pages that belong to it. It leads to the first. */
const SECTIONS: [label: string, pages: string[]][] = [
  ["Overview", [""]],
  ["Accounts", ["accounts"]],
  ["Blocks", ["blocks", "block"]],
  ["Transactions", ["transactions", "tx", "debug", "profile"]],
  ["Events", ["events"]],
  ["Pool", ["pool"]],
  ["Reports", ["coverage", "gas-report"]],
  ["Controls", ["controls"]],
];

const sections = h("nav", { "aria-label": "Sections" });
const chainState = span("chain");
const connection = h("span", { class: "connection", role: "status" }, "Connecting");
const branch = /^\/branch\/([^/]+)/.exec(location.pathname)?.[1];
const brand = h("a", { class: "brand", href: "#/" }, "devnode", branch && span("tag", branch));

export const header = h("header", {}, h("div", {}, brand, sections, searchForm(), span("state", chainState, connection), themeButton()));

export function showSection(page: string): void {
  patch(sections, SECTIONS.map(([label, pages]) => h("a", { href: `#/${pages[0]}`, "aria-current": pages.includes(page) && "page" }, label)));
}

export function showChain({ head, mining }: Chain): void {
  patch(chainState, [!mining && badge("waiting", "Paused"), span("muted", `Block ${grouped(head.number)}`)]);
}

export function showConnection(open: boolean): void {
  connection.className = open ? "connection open" : "connection closed";
  patch(connection, open ? "Live" : "Reconnecting");
}

/** A link to an anchor would change the route, so this is a button. */
export function skipButton(target: HTMLElement): HTMLElement {
  const button = h("button", { class: "skip", type: "button" }, "Skip to content");
  button.addEventListener("click", () => target.focus());
  return button;
}
