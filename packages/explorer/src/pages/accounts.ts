import { ether, grouped, roughEther } from "../format.ts";
import type { Account, Counted } from "../node/decoded.ts";
import { rpc } from "../node/socket.ts";
import { privateKeyToggle } from "../parts/private-key.ts";
import { countParameter } from "../route.ts";
import { h, span } from "../ui/dom.ts";
import { panel } from "../ui/layout.ts";
import { PAGE_SIZE, offsetPager } from "../ui/pager.ts";
import { table } from "../ui/table.ts";
import { titled, type Page } from "./page.ts";

export const accountsPage: Page = async (route) => {
  const offset = countParameter(route, "offset") ?? 0;
  const { total, items } = await rpc<Counted<Account>>("devnode_accounts", { offset, limit: PAGE_SIZE });
  const list = table({
    items: items.map((account, index) => ({ ...account, index: offset + index })),
    empty: "No accounts.",
    key: ({ address }) => address,
    columns: [
      { title: "#", cell: ({ index }) => span("muted", String(index)), kind: "number" },
      { title: "Address", cell: ({ address }) => h("a", { class: "code", href: `#/address/${address}` }, address) },
      { title: "Private key", cell: ({ address }) => privateKeyToggle(address), kind: "wide" },
      { title: "Balance", cell: ({ balance }) => h("span", { title: ether(balance) }, roughEther(balance)), kind: "number" },
      { title: "Nonce", cell: ({ nonce }) => grouped(nonce), kind: "number" },
    ],
  });
  return titled("Accounts", panel(list, offsetPager(route, "offset", total)));
};
