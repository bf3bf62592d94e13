import { dateTime, grouped, shortHex } from "../format.ts";
import { optional } from "../node/socket.ts";
import { getBlock, type Block } from "../node/standard.ts";
import { span } from "../ui/dom.ts";
import { bar } from "../ui/layout.ts";
import { table } from "../ui/table.ts";
import { blockLink } from "./links.ts";

/** Up to `count` blocks from `newest` down. There are fewer where the chain begins, which need not be at 0. */
export async function readBlocks(newest: bigint, count: number): Promise<Block[]> {
  const numbers = Array.from({ length: count }, (_, index) => newest - BigInt(index)).filter((number) => number >= 0n);
  const blocks = await Promise.all(numbers.map((number) => optional(getBlock(number))));
  return blocks.filter((block) => block !== null);
}

export function blockTable(items: Block[]): HTMLElement {
  return table({
    items,
    empty: "No blocks.",
    key: ({ number }) => number,
    columns: [
      { title: "Block", cell: ({ number }) => blockLink(number) },
      { title: "Hash", cell: ({ hash }) => span("code muted", shortHex(hash)) },
      { title: "Time", cell: ({ timestamp }) => dateTime(timestamp), kind: "wide" },
      { title: "Transactions", cell: ({ transactions }) => grouped(transactions.length), kind: "number" },
      { title: "Gas used", cell: ({ gasUsed }) => grouped(gasUsed), kind: "number" },
      { title: "Of the limit", cell: ({ gasUsed, gasLimit }) => bar(Number(gasUsed) / Number(gasLimit)) },
    ],
  });
}
