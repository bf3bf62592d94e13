import { grouped, shortHex } from "../format.ts";
import { accountName } from "../node/chain.ts";
import type { Target } from "../node/debugging.ts";
import { targetHref } from "../target.ts";
import { h, span, type Child } from "../ui/dom.ts";

export const blockLink = (number: number | bigint | string): HTMLElement => h("a", { href: `#/block/${BigInt(number)}` }, grouped(number));
export const transactionLink = (hash: string): HTMLElement => h("a", { class: "code", href: `#/tx/${hash}`, title: hash }, shortHex(hash));
export const debugLink = (target: Target): HTMLElement => h("a", { class: "debug", href: targetHref("debug", target) }, "Debug");

/** By name where there is one, else shortened. */
export function addressLink(address: string, name?: string | null): HTMLElement {
  const label = name ?? accountName(address);
  return h("a", { class: label ? "name" : "code", href: `#/address/${address}`, title: address }, label ?? shortHex(address));
}

/** Every digit, and then the name. */
export function fullAddressLink(address: string, name?: string | null): Child {
  const label = name ?? accountName(address);
  return [h("a", { class: "code", href: `#/address/${address}` }, address), label && [" ", span("tag", label)]];
}
