import { counted, dateTime, grouped, gwei, isBlockNumber, isHash } from "../format.ts";
import type { Decoded, ListedTransaction } from "../node/decoded.ts";
import { optional, rpc } from "../node/socket.ts";
import { getBlock, getMetadata, getReceipt, getTransaction, type Block, type Transaction } from "../node/standard.ts";
import { fullAddressLink } from "../parts/links.ts";
import { transactionTable } from "../parts/transactions.ts";
import { countParameter } from "../route.ts";
import { h, span } from "../ui/dom.ts";
import { card, facts, heading, panel } from "../ui/layout.ts";
import { PAGE_SIZE, offsetPager, pager } from "../ui/pager.ts";
import { notFound, type Page } from "./page.ts";

/** Decoding runs a transaction again, after all before it. That is too much for a long block, or one of a forked chain. */
async function isCheapToDecode(block: Block): Promise<boolean> {
  if (block.transactions.length > PAGE_SIZE) return false;
  const fork = (await optional(getMetadata()))?.forkedNetwork;
  return !fork || Number(block.number) > fork.forkBlockNumber;
}

function undecodedText({ to, input }: Transaction): string {
  if (!to) return "contract creation";
  return input === "0x" ? "transfer" : `${input.slice(0, 10)}(…)`;
}

async function readRow(hash: string, decode: boolean): Promise<ListedTransaction[]> {
  const [transaction, receipt, decoded] = await Promise.all([
    getTransaction(hash),
    getReceipt(hash),
    decode ? optional(rpc<Decoded | null>("devnode_decodeTransaction", hash)) : null,
  ]);
  if (!transaction || !receipt) return [];
  const { blockNumber, gasUsed, contractAddress: created } = receipt;
  const status = receipt.status === "0x0" ? "failed" : "success";
  return [{ ...transaction, blockNumber, gasUsed, created, status, text: decoded?.call.text ?? undecodedText(transaction) }];
}

export const blockPage: Page = async (route, { head }) => {
  const block = isHash(route.subject) || isBlockNumber(route.subject) ? await getBlock(route.subject) : null;
  if (!block) return notFound(`The chain has no block ${route.subject}. Its latest is ${grouped(head.number)}.`);
  const offset = countParameter(route, "offset") ?? 0;
  const decode = await isCheapToDecode(block);
  const rows = await Promise.all(block.transactions.slice(offset, offset + PAGE_SIZE).map((hash) => readRow(hash, decode)));
  const number = BigInt(block.number);
  const title = `Block ${grouped(number)}`;
  const neighbours = pager("", {
    "Previous block": number > 0n && `#/block/${number - 1n}`,
    "Next block": number < BigInt(head.number) && `#/block/${number + 1n}`,
  });
  const header = facts({
    Hash: span("code", block.hash),
    Parent: number > 0n && h("a", { class: "code", href: `#/block/${block.parentHash}` }, block.parentHash),
    "State root": span("code", block.stateRoot),
    Time: [dateTime(block.timestamp), " ", span("muted", `(${BigInt(block.timestamp)})`)],
    Miner: fullAddressLink(block.miner),
    "Gas used": [grouped(block.gasUsed), span("muted", ` of ${grouped(block.gasLimit)}`)],
    "Base fee": block.baseFeePerGas && gwei(block.baseFeePerGas),
    Size: counted(Number(block.size), "byte"),
  });
  const list = card("Transactions", transactionTable(rows.flat(), "No transactions."), offsetPager(route, "offset", block.transactions.length));
  return { title, content: [heading(title, neighbours), panel(header), list] };
};
