import { ether, grouped, isAddress, shortHex } from "../format.ts";
import { accountName, type Chain } from "../node/chain.ts";
import type { ContractState, Variable } from "../node/decoded.ts";
import { optional, rpc } from "../node/socket.ts";
import { contractForms } from "../parts/contract-forms.ts";
import { eventHistory } from "../parts/events.ts";
import { fullAddressLink } from "../parts/links.ts";
import { privateKeyToggle } from "../parts/private-key.ts";
import { transactionHistory } from "../parts/transactions.ts";
import { paramValue } from "../parts/values.ts";
import type { Route } from "../route.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { badge, facts, heading, note, panel, rawBytes } from "../ui/layout.ts";
import { keyed } from "../ui/patch.ts";
import { table } from "../ui/table.ts";
import { notFound, type Page } from "./page.ts";

interface Tab {
  id: string;
  label: string;
  draw: () => Child | Promise<Child>;
}

function stateTable(variables: Variable[]): HTMLElement {
  return table({
    items: variables,
    empty: "The contract has no state variables.",
    columns: [
      { title: "Slot", cell: ({ slot }) => span("muted", shortHex(BigInt(slot).toString())), kind: "number" },
      { title: "Variable", cell: ({ name }) => h("b", { class: "code" }, name) },
      { title: "Type", cell: ({ type }) => span("code muted", type) },
      { title: "Value", cell: paramValue, kind: "wide" },
    ],
  });
}

function contractTabs(route: Route, address: string, state: ContractState | null, chain: Chain): Tab[] {
  const { variables, abi } = state ?? {};
  const lacking = (what: string) => panel(note(`No known build has this contract's ${what}. Give one to devnode with --artifacts PATH.`));
  return [
    { id: "events", label: "Events", draw: async () => panel(await eventHistory(route, address)) },
    { id: "state", label: "State", draw: () => (variables ? panel(stateTable(variables)) : lacking("storage layout")) },
    { id: "functions", label: "Read and write", draw: () => (abi ? contractForms(address, abi, chain.accounts) : lacking("ABI")) },
  ];
}

export const addressPage: Page = async (route, chain) => {
  const address = route.subject.toLowerCase();
  if (!isAddress(address)) return notFound(`${route.subject} is not an address.`);
  const [balance, nonce, code] = await Promise.all([
    rpc<string>("eth_getBalance", address, "latest"),
    rpc<string>("eth_getTransactionCount", address, "latest"),
    rpc<string>("eth_getCode", address, "latest"),
  ]);
  const hasCode = code !== "0x";
  const state = hasCode ? await optional(rpc<ContractState>("devnode_contractState", address)) : null;

  const history: Tab = { id: "transactions", label: "Transactions", draw: async () => panel(await transactionHistory(route, address)) };
  const tabs = [history, ...(hasCode ? contractTabs(route, address, state, chain) : [])];
  const open = tabs.find(({ id }) => id === route.query.get("tab")) ?? history;
  const tabLink = (tab: Tab) => h("a", { href: `#/address/${route.subject}?tab=${tab.id}`, "aria-current": tab === open && "page" }, tab.label);

  const account = accountName(address);
  const name = account ?? state?.contract ?? (hasCode ? "Contract" : "Address");
  const summary = facts({
    Balance: ether(balance),
    Nonce: grouped(nonce),
    Implementation: state?.implementation && fullAddressLink(state.implementation),
    "Private key": account && privateKeyToggle(address),
  });
  return {
    title: `${name} ${shortHex(address)}`,
    content: [
      heading(name, state?.implementation && badge("plain", "Proxy"), span("code muted subject", address)),
      panel(summary, hasCode && rawBytes("Code", code)),
      h("nav", { class: "tabs", "aria-label": "About this address" }, tabs.map(tabLink)),
      keyed(open.id, h("div", {}, await open.draw())),
    ],
  };
};
