// What the reports on a whole run share.
import { h } from "../ui/dom.ts";
import { heading, note, panel } from "../ui/layout.ts";

const REPORTS = { coverage: "Coverage", "gas-report": "Gas report" };

export function reportHeading(open: keyof typeof REPORTS): HTMLElement {
  const links = Object.entries(REPORTS).map(([page, label]) => h("a", { href: `#/${page}`, "aria-current": page === open && "page" }, label));
  return heading(REPORTS[open], h("nav", { class: "views", "aria-label": "Reports" }, links));
}

/** The node's refusal names the flag that switches the report on. */
export const reportIsOff = (refusal: string): HTMLElement => panel(note(`The node gives no such report: ${refusal}`));
