import { isAddress, isBlockNumber, isHash } from "../format.ts";
import { getBlock } from "../node/standard.ts";
import { h } from "../ui/dom.ts";

async function destination(query: string): Promise<string | null> {
  const number = query.replaceAll(",", "");
  if (isBlockNumber(number)) return `#/block/${BigInt(number)}`;
  const hex = query.toLowerCase().replace(/^(0x)?/, "0x");
  if (isAddress(hex)) return `#/address/${hex}`;
  if (!isHash(hex)) return null;
  // An unknown hash leads to a transaction's page, which fills in if the transaction arrives.
  return (await getBlock(hex).catch(() => null)) ? `#/block/${hex}` : `#/tx/${hex}`;
}

export function searchForm(): HTMLElement {
  const input = h("input", { type: "search", "aria-label": "Search", "aria-keyshortcuts": "/", placeholder: "Hash, address or block", spellcheck: "false" });
  const complaint = h("output");
  const form = h("form", { class: "search", role: "search" }, input, h("kbd", { "aria-hidden": "true" }, "/"), complaint);

  async function search(): Promise<void> {
    const hash = await destination(input.value.trim());
    complaint.textContent = hash ? "" : "Give a hash, an address or a block number.";
    if (!hash) return;
    input.value = "";
    input.blur();
    location.hash = hash;
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void search();
  });
  for (const type of ["input", "blur"]) input.addEventListener(type, () => complaint.replaceChildren());
  document.addEventListener("keydown", (event) => {
    const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    if (event.key !== "/" || typing || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    input.focus();
  });
  return form;
}
