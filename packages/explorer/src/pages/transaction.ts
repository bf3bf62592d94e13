import { dateTime, ether, grouped, gwei, isHash, shortHex } from "../format.ts";
import type { Call, Decoded, StackFrame } from "../node/decoded.ts";
import { optional, orRefusal, rpc } from "../node/socket.ts";
import { getBlock, getReceipt, getTransaction, type Block, type Receipt, type Transaction } from "../node/standard.ts";
import { callTree } from "../parts/call-tree.ts";
import { balanceTable, storageTable } from "../parts/changes.ts";
import { eventTable } from "../parts/events.ts";
import { callName, executionHeading } from "../parts/execution.ts";
import { failureCard } from "../parts/failure.ts";
import { blockLink, fullAddressLink } from "../parts/links.ts";
import { paramTable } from "../parts/values.ts";
import type { Route } from "../route.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { card, columns, facts, note, rawBytes } from "../ui/layout.ts";
import { paged } from "../ui/pager.ts";
import { notFound, type Page } from "./page.ts";

const TYPE_NAMES = ["legacy", "access list", "EIP-1559", "blobs", "EIP-7702"];

function fee({ gasUsed, effectiveGasPrice, blobGasUsed, blobGasPrice }: Receipt): Child {
  if (!effectiveGasPrice) return null;
  const total = BigInt(gasUsed) * BigInt(effectiveGasPrice) + BigInt(blobGasUsed ?? 0) * BigInt(blobGasPrice ?? 0);
  return [ether(total), span("muted", ` at ${gwei(effectiveGasPrice)}`)];
}

function detailsCard(transaction: Transaction, receipt: Receipt | null, block: Block | null, contract?: string | null): HTMLElement {
  const { from, to, value, gas, nonce, type } = transaction;
  const created = receipt?.status !== "0x0" && receipt?.contractAddress;
  const details = facts({
    Block: block && [blockLink(block.number), span("muted", ` at ${dateTime(block.timestamp)}`)],
    From: fullAddressLink(from),
    To: to && fullAddressLink(to, contract),
    Created: created && fullAddressLink(created, contract),
    Value: ether(value),
    Gas: receipt ? [grouped(receipt.gasUsed), span("muted", ` of ${grouped(gas)}`)] : `up to ${grouped(gas)}`,
    Fee: receipt && fee(receipt),
    Nonce: grouped(nonce),
    Type: type && [String(Number(type)), span("muted", ` ${TYPE_NAMES[Number(type)] ?? ""}`)],
  });
  return card("Details", details);
}

function inputCard({ input }: Transaction, call: Call | undefined): Child {
  if (input === "0x") return null;
  const params = call?.arguments;
  const decoded = params?.length ? paramTable(params) : note(params ? "No arguments." : "No known ABI describes this input.");
  return card("Input", decoded, rawBytes("Raw input", input));
}

function effects(route: Route, decoded: Decoded, block: Block | null): Child {
  const list = <T>(title: string, name: string, items: T[], draw: (page: T[]) => Child) =>
    items.length > 0 && card(title, paged(route, name, items, draw));
  const lines = (page: string[]) => h("ol", { class: "console code" }, page.map((line) => h("li", { class: "long" }, line)));
  return [
    decoded.trace && card("Calls", callTree(route, decoded.trace)),
    list("Console", "console", decoded.console, lines),
    list("Events", "events", decoded.events, eventTable),
    list("Balance changes", "balances", decoded.balanceChanges, (page) => balanceTable(page, block?.miner)),
    list("Storage changes", "storage", decoded.storageChanges, storageTable),
  ];
}

export const transactionPage: Page = async (route) => {
  const hash = route.subject;
  const transaction = isHash(hash) ? await getTransaction(hash) : null;
  if (!transaction) return notFound(`The chain has no transaction ${hash}. A revert may have undone it.`);
  // A transaction that cannot be run again, as when a fork's upstream lacks the state, still has its details.
  const decoding = orRefusal(rpc<Decoded | null>("devnode_decodeTransaction", hash));
  const [receipt, { reply: decoded, refusal }] = await Promise.all([getReceipt(hash), decoding]);
  const [block, stack] = await Promise.all([
    receipt && getBlock(receipt.blockNumber),
    decoded?.error && optional(rpc<{ frames: StackFrame[] } | null>("devnode_stackTrace", hash)),
  ]);
  const status = decoded?.status ?? (!receipt ? "pending" : receipt.status === "0x0" ? "failed" : "success");
  const call = decoded?.call;
  const name = callName(call, "Transaction");
  return {
    title: `${name} ${shortHex(hash)}`,
    content: [
      executionHeading({ target: transaction.hash, name, status, isTransaction: true }, "tx"),
      decoded?.error && failureCard(route, hash, decoded.error, stack?.frames ?? []),
      columns(detailsCard(transaction, receipt, block, call?.contract), inputCard(transaction, call)),
      decoded && effects(route, decoded, block),
      refusal && card("Calls", note(`The node could not decode this transaction: ${refusal}`)),
    ],
  };
};
