import { counted, dateTime, ether, grouped, isAddress, parseEther, quantity, shortHex } from "../format.ts";
import type { Chain } from "../node/chain.ts";
import { optional, rpc, rpcUrl } from "../node/socket.ts";
import { getMetadata, type Metadata } from "../node/standard.ts";
import { addressLink, blockLink } from "../parts/links.ts";
import { addToWalletForm } from "../parts/wallet.ts";
import type { Route } from "../route.ts";
import { h, span } from "../ui/dom.ts";
import { actionForm, field, select, textInput } from "../ui/form.ts";
import { card, columns, note, panel } from "../ui/layout.ts";
import { paged } from "../ui/pager.ts";
import { table } from "../ui/table.ts";
import { titled, type Page } from "./page.ts";

const SECONDS_IN = { seconds: 1, minutes: 60, hours: 3600, days: 86_400, weeks: 604_800 };

function positiveNumber({ value }: HTMLInputElement): bigint {
  if (!/^0*[1-9]\d*$/.test(value.trim())) throw new Error("Give a whole number of at least 1.");
  return BigInt(value);
}

function miningCard({ mining }: Chain): HTMLElement {
  const blocks = textInput({ value: "1", inputmode: "numeric" });
  const mine = actionForm({
    fields: field("Blocks", blocks),
    button: "Mine",
    async run() {
      const count = positiveNumber(blocks);
      await rpc("anvil_mine", quantity(count));
      return `Mined ${counted(Number(count), "block")}.`;
    },
  });
  const pause = actionForm({
    key: "pause or resume",
    button: mining ? "Pause mining" : "Resume mining",
    async run() {
      await rpc((await rpc<boolean>("eth_mining")) ? "miner_stop" : "miner_start");
      return null;
    },
  });
  return card("Mining", note(mining ? "Mining is on." : "Mining is paused: transactions wait in the pool."), h("div", { class: "actions" }, mine, pause));
}

function timeCard({ head }: Chain): HTMLElement {
  const amount = textInput({ value: "1", inputmode: "numeric" });
  const unit = select(Object.entries(SECONDS_IN).map(([name, seconds]) => [String(seconds), name]));
  unit.value = String(SECONDS_IN.hours);
  const mine = h("input", { type: "checkbox", checked: true });
  const form = actionForm({
    fields: [field("Forward by", amount), field("Unit", unit), h("label", { class: "check" }, mine, "Mine a block")],
    button: "Move time",
    async run() {
      const seconds = positiveNumber(amount) * BigInt(unit.value);
      await rpc("evm_increaseTime", quantity(seconds));
      if (mine.checked) await rpc("evm_mine");
      return `Moved the clock forward by ${grouped(seconds)} s.`;
    },
  });
  return card("Time", note(`The latest block is from ${dateTime(head.timestamp)}.`), form);
}

function fundCard(): HTMLElement {
  const [address, amount] = [textInput({ placeholder: "0x…" }), textInput({ value: "100", inputmode: "decimal" })];
  address.className = "address";
  const form = actionForm({
    fields: [field("Address", address), field("Ether", amount)],
    button: "Fund",
    async run() {
      const to = address.value.trim();
      if (!isAddress(to)) throw new Error("An address is 0x and 40 hex digits.");
      await rpc("anvil_addBalance", to, parseEther(amount.value));
      return [addressLink(to), ` now has ${ether(await rpc<string>("eth_getBalance", to, "latest"))}.`];
    },
  });
  return card("Fund an address", note("Adds to its balance, with no transaction."), form);
}

function restoreForm(id: string): HTMLElement {
  return actionForm({
    button: "Restore",
    async run() {
      if ((await rpc("devnode_restore", id)) === false) throw new Error("The snapshot is gone.");
      return "Restored.";
    },
  });
}

function snapshotsCard(route: Route, { snapshots }: Metadata): HTMLElement {
  const take = actionForm({ button: "Take snapshot", run: async () => `Took snapshot ${Number(await rpc("evm_snapshot"))}.` });
  const newestFirst = Object.entries(snapshots)
    .map(([id, [number, hash]]) => ({ id, number, hash }))
    .sort((a, b) => Number(b.id) - Number(a.id));
  const list = paged(route, "snapshots", newestFirst, (items) =>
    table({
      items,
      key: ({ id }) => id,
      columns: [
        { title: "Snapshot", cell: ({ id }) => grouped(id) },
        { title: "Block", cell: ({ number }) => blockLink(number) },
        { title: "Hash", cell: ({ hash }) => span("code muted", shortHex(hash)) },
        { title: "Go back", cell: ({ id }) => restoreForm(id), kind: "wide" },
      ],
    }),
  );
  return card("Snapshots", note("A snapshot holds the state, blocks, pool and clock, and can be restored many times."), take, newestFirst.length > 0 && list);
}

export const controlsPage: Page = async (route, chain) => {
  const metadata = await optional(getMetadata());
  const wallet = card("Browser wallet", note(`Adds chain ${BigInt(chain.id)}, at ${rpcUrl}.`), addToWalletForm());
  if (!metadata) return titled("Controls", panel(note("This node takes no cheats, so it cannot be controlled from here.")), wallet);
  return titled("Controls", columns(miningCard(chain), timeCard(chain), fundCard(), wallet), snapshotsCard(route, metadata));
};
