import type { ChainEvent, ListedEvent } from "../node/decoded.ts";
import { readEvents } from "../node/history.ts";
import type { Route } from "../route.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { PAGE_SIZE, cursorPager } from "../ui/pager.ts";
import { table } from "../ui/table.ts";
import { addressLink, blockLink, transactionLink } from "./links.ts";
import { paramValue, summary } from "./values.ts";

function eventFields({ arguments: params, topics, data }: ChainEvent): HTMLElement {
  const fields: [string, Child][] = params
    ? params.map((param, index) => [param.name || String(index), paramValue(param)])
    : [...topics.map((topic, index): [string, Child] => [`topic ${index}`, span("code", topic)]), ["data", span("code long", data)]];
  return h("dl", { class: "members" }, fields.map(([name, value]) => [h("dt", { class: "code" }, name), h("dd", {}, value)]));
}

/** One transaction's events, with every field. */
export function eventTable(items: ChainEvent[]): HTMLElement {
  return table({
    items,
    columns: [
      { title: "Contract", cell: ({ address, contract }) => addressLink(address, contract) },
      { title: "Event", cell: ({ name }) => (name ? h("b", { class: "code" }, name) : span("muted", "unknown")) },
      { title: "Fields", cell: eventFields, kind: "wide" },
    ],
  });
}

/** The page that `route` names, of one address's events or of all. */
export async function eventHistory(route: Route, address?: string): Promise<Child> {
  const { items, next } = await readEvents({ address, before: route.query.get("before"), limit: PAGE_SIZE });
  const list = table<ListedEvent>({
    items,
    empty: next ? "None in these blocks. There may be older ones." : "No events.",
    key: ({ transactionHash, logIndex }) => `${transactionHash} ${logIndex}`,
    columns: [
      { title: "Transaction", cell: ({ transactionHash }) => transactionLink(transactionHash) },
      { title: "Block", cell: ({ blockNumber }) => blockLink(blockNumber) },
      { title: "Contract", cell: (event) => addressLink(event.address, event.contract) },
      { title: "Event", cell: ({ text }) => summary(text), kind: "wide" },
    ],
  });
  return [list, cursorPager(route, next)];
}
