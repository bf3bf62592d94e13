// What the three views of one execution share: the transaction's page, the debugger and the gas profile.
import type { Target } from "../node/debugging.ts";
import type { Call, Status } from "../node/decoded.ts";
import { targetHref } from "../target.ts";
import { h, span } from "../ui/dom.ts";
import { heading } from "../ui/layout.ts";
import { statusBadge } from "./transactions.ts";

export interface Execution {
  target: Target;
  name: string;
  status: Status;
  /** A call has no transaction's page. */
  isTransaction: boolean;
}

export const callName = (call: Call | undefined, otherwise: string): string =>
  call?.function ? [call.contract, call.function].filter(Boolean).join(".") : otherwise;

export function executionHeading({ target, name, status, isTransaction }: Execution, open: "tx" | "debug" | "profile"): HTMLElement {
  const hash = typeof target === "string" && target;
  const link = (page: typeof open, href: string, label: string) => h("a", { href, "aria-current": page === open && "page" }, label);
  const views = h(
    "nav",
    { class: "views", "aria-label": "Views" },
    isTransaction && link("tx", `#/tx/${hash}`, "Transaction"),
    link("debug", targetHref("debug", target), "Debugger"),
    link("profile", targetHref("profile", target), "Gas profile"),
  );
  const subject = isTransaction ? span("code muted subject", hash) : span("muted subject", "A call, which changed nothing");
  const element = heading(name, statusBadge(status), subject, status !== "pending" && views);
  element.classList.add("one-line");
  return element;
}
