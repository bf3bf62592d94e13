// What a transaction did to balances and to storage.
import { ether, quantity, shortHex } from "../format.ts";
import type { BalanceChange, StorageChange } from "../node/decoded.ts";
import { h, span } from "../ui/dom.ts";
import { table } from "../ui/table.ts";
import { addressLink } from "./links.ts";

function difference({ before, after }: BalanceChange): HTMLElement {
  const change = BigInt(after) - BigInt(before);
  return change > 0n ? span("gain", `+${ether(change)}`) : span("loss", ether(change));
}

export function balanceTable(items: BalanceChange[], miner: string | undefined): HTMLElement {
  return table({
    items,
    columns: [
      { title: "Address", cell: ({ address, name }) => [addressLink(address, name), address === miner && [" ", span("tag", "miner")]], kind: "wide" },
      { title: "Before", cell: ({ before }) => span("muted", ether(before)), kind: "number" },
      { title: "After", cell: ({ after }) => ether(after), kind: "number" },
      { title: "Change", cell: difference, kind: "number" },
    ],
  });
}

/** A word that is small is most likely a number, and is shown as one. Hex is for the rest. */
function word(text: string): HTMLElement {
  if (!/^0x[0-9a-f]+$/i.test(text)) return span("code word", text);
  const value = BigInt(text);
  return h("span", { class: "code word", title: text }, value < 2n ** 112n ? value.toString() : quantity(value));
}

function variable({ variable, slot }: StorageChange): HTMLElement {
  return h("span", { class: "code variable", title: `slot ${slot}` }, variable ?? `slot ${shortHex(quantity(slot))}`);
}

export function storageTable(items: StorageChange[]): HTMLElement {
  return table({
    items,
    columns: [
      { title: "Contract", cell: ({ address, name }) => addressLink(address, name) },
      { title: "Variable", cell: variable },
      { title: "Before", cell: ({ before }) => span("muted", word(before)) },
      { title: "After", cell: ({ after }) => word(after), kind: "wide" },
    ],
  });
}
