// Empty blocks that are mined one by one, as on a chain with a block time.
import assert from "node:assert/strict";
import { residentMiB } from "../nodes/memory.ts";
import { withNode } from "../nodes/start.ts";
import { count, figure } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost } from "../report/verdict.ts";
import { height, revert } from "../rpc/transactions.ts";
import { time } from "../timing.ts";
import { inBatches } from "./batches.ts";
import { bothSizes, terms } from "./terms.ts";

const [MOST_BYTES, MOST_REVERTING] = [1000, 50];

export async function empty(): Promise<void> {
  printHead("Empty blocks, mined one by one without a database.", "Blocks", "Bytes a block", "Goal", "Revert of all, ms", "Goal");
  for (const blocks of bothSizes(terms.blocks)) {
    await withNode("devnode", {}, async ({ client, pid }) => {
      const [before, snapshot] = [residentMiB(pid), await client.rpc("evm_snapshot")];
      await inBatches(client, 0, blocks, () => [["evm_mine"]]);
      const bytes = ((residentMiB(pid) - before) * 2 ** 20) / blocks;
      assert.equal(await height(client), blocks);
      const reverting = await time(() => revert(client, snapshot));
      assert.equal(await height(client), 0);
      printRow(count(blocks), figure(bytes), atMost(bytes, MOST_BYTES, ""), figure(reverting), atMost(reverting, MOST_REVERTING, ""));
    });
  }
}
