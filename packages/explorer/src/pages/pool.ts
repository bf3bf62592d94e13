import { grouped } from "../format.ts";
import type { Counted, PooledTransaction } from "../node/decoded.ts";
import { rpc } from "../node/socket.ts";
import { addressLink, transactionLink } from "../parts/links.ts";
import { amount } from "../parts/transactions.ts";
import { summary } from "../parts/values.ts";
import { countParameter } from "../route.ts";
import { badge, panel } from "../ui/layout.ts";
import { PAGE_SIZE, offsetPager } from "../ui/pager.ts";
import { table } from "../ui/table.ts";
import { titled, type Page } from "./page.ts";

export const poolPage: Page = async (route) => {
  const offset = countParameter(route, "offset") ?? 0;
  const { total, items } = await rpc<Counted<PooledTransaction>>("devnode_pool", { offset, limit: PAGE_SIZE });
  const list = table({
    items,
    empty: total > 0 ? "The pool is shorter than this now." : "No transactions are waiting.",
    key: ({ hash }) => hash,
    columns: [
      { title: "Hash", cell: ({ hash }) => transactionLink(hash) },
      { title: "State", cell: ({ executable }) => (executable ? badge("waiting", "Ready") : badge("plain", "Queued")) },
      { title: "Call", cell: ({ text }) => summary(text), kind: "wide" },
      { title: "From", cell: ({ from }) => addressLink(from) },
      { title: "To", cell: ({ to }) => to && addressLink(to) },
      { title: "Value", cell: ({ value }) => amount(value), kind: "number" },
      { title: "Nonce", cell: ({ nonce }) => grouped(nonce), kind: "number" },
    ],
  });
  return titled("Pool", panel(list, offsetPager(route, "offset", total)));
};
