// Work under which memory is to level off: a pruned chain, and rounds that are reverted.
import assert from "node:assert/strict";
import { residentMiB } from "../nodes/memory.ts";
import { withNode } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost } from "../report/verdict.ts";
import { balance, blockAt, height, hex, payment, revert, stranger } from "../rpc/transactions.ts";
import { inBatches } from "./batches.ts";
import { bothSizes, terms } from "./terms.ts";

/** Leaves room for the allocator, whose heap is never quite still. */
const MOST_GROWTH = 1.2;
const POINTS = 4;
const RECIPIENTS = 100;

/** Advances from the usual size to the larger one, and prints the memory at even points on the way. */
async function watch(caption: string, unit: string, pid: number, usual: number, advance: (first: number, end: number) => Promise<void>) {
  const [, larger] = bothSizes(usual);
  printHead(caption, unit, "Resident MiB", "Growth", "Goal");
  let [done, base] = [0, 0];
  for (let point = 0; point < POINTS; point++) {
    const end = Math.round(usual + ((larger - usual) * point) / (POINTS - 1));
    await advance(done, end);
    done = end;
    const resident = residentMiB(pid);
    base ||= resident;
    printRow(count(done), figure(resident), times(resident / base, 2), point ? atMost(resident / base, MOST_GROWTH) : "");
  }
}

export function prune(): Promise<void> {
  return withNode("devnode", { devnode: ["--prune-history", String(terms.history)] }, ({ client, pid }) => {
    const caption = `Blocks of one transfer to one of ${RECIPIENTS} accounts, with \`--prune-history ${terms.history}\`.`;
    return watch(caption, "Blocks", pid, terms.pruned, async (first, end) => {
      await inBatches(client, first, end, (index) => [["eth_sendTransaction", payment(stranger(index % RECIPIENTS))]]);
      assert.equal(await height(client), end);
      assert.equal(await balance(client, stranger(0)), Math.ceil(end / RECIPIENTS));
    });
  });
}

export function snapshots(): Promise<void> {
  return withNode("devnode", {}, async ({ client, pid }) => {
    const genesis = await blockAt(client, "latest");
    await watch("Rounds of snapshot, send and revert.", "Rounds", pid, terms.snapshots, async (first, end) => {
      // A batch must name a snapshot before it has its id. Ids count up, and a wrong one would leave a block behind.
      const last = await client.rpc("evm_snapshot");
      await revert(client, last);
      await inBatches(client, first, end, (index) => [
        ["evm_snapshot"],
        ["eth_sendTransaction", payment(stranger(index))],
        ["evm_revert", hex(Number(last) + 1 + index - first)],
      ]);
      assert.deepEqual(await blockAt(client, "latest"), genesis);
    });
  });
}
