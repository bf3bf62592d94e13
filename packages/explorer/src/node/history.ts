// The lists that are read by cursor, newest first.
import type { ListedEvent, ListedTransaction } from "./decoded.ts";
import { rpc } from "./socket.ts";

export interface History<T> {
  items: T[];
  next: string | null;
}

interface Query {
  address?: string;
  before?: string | null;
  limit: number;
}

/** The node bounds its search, so a page may come back short. This many requests try to fill it. */
const MOST_REQUESTS = 5;

async function read<T>(method: string, { address, before, limit }: Query): Promise<History<T>> {
  const items: T[] = [];
  let next = before ?? null;
  for (let request = 0; request < MOST_REQUESTS && items.length < limit; request++) {
    const page = await rpc<History<T>>(method, { address, before: next ?? undefined, limit: limit - items.length });
    items.push(...page.items);
    next = page.next;
    if (next === null) break;
  }
  return { items, next };
}

export const readTransactions = (query: Query) => read<ListedTransaction>("devnode_transactions", query);
export const readEvents = (query: Query) => read<ListedEvent>("devnode_events", query);
