import { ether, grouped } from "../format.ts";
import type { ListedTransaction, Status } from "../node/decoded.ts";
import { readTransactions } from "../node/history.ts";
import type { Route } from "../route.ts";
import { span, type Child } from "../ui/dom.ts";
import { badge } from "../ui/layout.ts";
import { PAGE_SIZE, cursorPager } from "../ui/pager.ts";
import { table } from "../ui/table.ts";
import { addressLink, blockLink, transactionLink } from "./links.ts";
import { summary } from "./values.ts";

export function statusBadge(status: Status): HTMLElement {
  if (status === "pending") return badge("waiting", "Pending");
  return status === "failed" ? badge("bad", "Failed") : badge("good", "Success");
}

export const amount = (wei: string): HTMLElement => span(BigInt(wei) === 0n ? "muted" : "", ether(wei));

function recipient({ to, created }: ListedTransaction): Child {
  const address = to ?? created;
  return address && addressLink(address);
}

export function transactionTable(items: ListedTransaction[], empty: string): HTMLElement {
  return table({
    items,
    empty,
    key: ({ hash }) => hash,
    columns: [
      { title: "Hash", cell: ({ hash }) => transactionLink(hash) },
      { title: "Block", cell: ({ blockNumber }) => blockLink(blockNumber) },
      { title: "Call", cell: ({ status, text }) => [status === "failed" && [statusBadge(status), " "], summary(text)], kind: "wide" },
      { title: "From", cell: ({ from }) => addressLink(from) },
      { title: "To", cell: recipient },
      { title: "Value", cell: ({ value }) => amount(value), kind: "number" },
      { title: "Gas", cell: ({ gasUsed }) => grouped(gasUsed), kind: "number" },
    ],
  });
}

/** The page that `route` names, of one address's transactions or of all. */
export async function transactionHistory(route: Route, address?: string): Promise<Child> {
  const { items, next } = await readTransactions({ address, before: route.query.get("before"), limit: PAGE_SIZE });
  return [transactionTable(items, next ? "None in these blocks. There may be older ones." : "No transactions."), cursorPager(route, next)];
}
