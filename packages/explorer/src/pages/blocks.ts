import { blockTable, readBlocks } from "../parts/blocks.ts";
import { countParameter, withParameter } from "../route.ts";
import { panel } from "../ui/layout.ts";
import { PAGE_SIZE, pager } from "../ui/pager.ts";
import { titled, type Page } from "./page.ts";

export const blocksPage: Page = async (route, chain) => {
  const [head, size] = [BigInt(chain.head.number), BigInt(PAGE_SIZE)];
  const asked = BigInt(countParameter(route, "from") ?? head);
  const newest = asked < head ? asked : head;
  // One more than is shown tells whether there is an older page.
  const blocks = await readBlocks(newest, PAGE_SIZE + 1);
  const from = (number: bigint) => withParameter(route, "from", number < head ? String(number) : null);
  const links = pager("", {
    Newest: newest < head && from(head),
    Newer: newest < head && from(newest + size),
    Older: blocks.length > PAGE_SIZE && from(newest - size),
  });
  return titled("Blocks", panel(blockTable(blocks.slice(0, PAGE_SIZE)), links));
};
