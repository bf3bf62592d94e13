import { dateTime, grouped, gwei } from "../format.ts";
import { readTransactions } from "../node/history.ts";
import { rpc, rpcUrl } from "../node/socket.ts";
import { blockTable, readBlocks } from "../parts/blocks.ts";
import { blockLink } from "../parts/links.ts";
import { transactionTable } from "../parts/transactions.ts";
import { h, span } from "../ui/dom.ts";
import { card, facts, heading } from "../ui/layout.ts";
import type { Page } from "./page.ts";

const TRANSACTIONS = 8;
const BLOCKS = 5;

export const overviewPage: Page = async (_route, { id, head, pooled }) => {
  const [transactions, blocks, gasPrice] = await Promise.all([
    readTransactions({ limit: TRANSACTIONS }),
    readBlocks(BigInt(head.number), BLOCKS),
    rpc<string>("eth_gasPrice"),
  ]);
  const figures = facts({
    "Latest block": blockLink(head.number),
    "Mined at": dateTime(head.timestamp),
    "In the pool": h("a", { href: "#/pool" }, grouped(pooled)),
    "Gas price": gwei(gasPrice),
    "Chain id": BigInt(id).toString(),
  });
  figures.className = "figures";
  const empty = transactions.next ? "None in the latest blocks." : `No transactions yet. Send one to ${rpcUrl}, and it appears here.`;
  return {
    title: "Overview",
    content: [
      heading("Overview", span("code muted", rpcUrl)),
      figures,
      card("Latest transactions", transactionTable(transactions.items, empty)),
      card("Latest blocks", blockTable(blocks)),
    ],
  };
};
