import type { Account, Counted } from "./decoded.ts";
import { optional, rpc } from "./socket.ts";
import type { Block } from "./standard.ts";

/** What every page may use, read once for each refresh. */
export interface Chain {
  id: string;
  head: Block;
  mining: boolean;
  pooled: number;
  /** The first of the wallet's addresses. */
  accounts: string[];
}

const NAMED_ACCOUNTS = 100;

let accounts: string[] = [];

export async function readChain(): Promise<Chain> {
  const [id, head, mining, pool, wallet] = await Promise.all([
    rpc<string>("eth_chainId"),
    rpc<Block>("eth_getBlockByNumber", "latest", false),
    rpc<boolean>("eth_mining"),
    rpc<{ pending: string; queued: string }>("txpool_status"),
    optional(rpc<Counted<Account>>("devnode_accounts", { offset: 0, limit: NAMED_ACCOUNTS })),
  ]);
  accounts = wallet?.items.map(({ address }) => address) ?? [];
  return { id, head, mining, pooled: Number(pool.pending) + Number(pool.queued), accounts };
}

/** `account 1`, as the node's own texts have it. */
export function accountName(address: string): string | null {
  const index = accounts.indexOf(address.toLowerCase());
  return index < 0 ? null : `account ${index}`;
}
