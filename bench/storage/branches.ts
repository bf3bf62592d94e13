// What a branch of a large state costs, when it is made by its first request.
import assert from "node:assert/strict";
import { word } from "../contracts/shelf.ts";
import { residentMiB } from "../nodes/memory.ts";
import { withNode } from "../nodes/start.ts";
import { count, figure } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { hex, payment, send, stranger } from "../rpc/transactions.ts";
import { mean, median, time } from "../timing.ts";

export function branches(scaled: (count: number) => number): Promise<void> {
  const [slots, made, holder] = [scaled(50_000), scaled(1000), stranger(1)];
  return withNode("devnode", { devnode: ["--limits.branches", String(made)] }, async ({ client, pid }) => {
    for (let slot = 1; slot <= slots; slot++) await client.rpc("anvil_setStorageAt", holder, hex(slot), word(slot));
    await send(client, payment(stranger(0)));
    const [plain, first, before] = [[] as number[], [] as number[], residentMiB(pid)];
    for (let branch = 0; branch < made; branch++) {
      plain.push(await time(() => client.rpc("eth_chainId")));
      first.push(await time(() => client.rpcAt(`/branch/b${branch}`, "eth_chainId")));
    }
    const kib = ((residentMiB(pid) - before) * 1024) / made;
    assert.equal((await client.rpc<string[]>("devnode_branches")).length, made);
    assert.equal(await client.rpcAt("/branch/b0", "eth_getStorageAt", holder, hex(slots), "latest"), word(slots));

    const caption = `${count(made)} new branches of ${count(slots)} slots, each of which holds ${kib.toFixed(1)} KiB.`;
    printHead(caption, "Average", "First request, µs", "Round trip, µs", "Round trips");
    for (const [name, average] of Object.entries({ Median: median, Mean: mean })) {
      const [cost, trip] = [average(first), average(plain)];
      printRow(name, figure(cost * 1000), figure(trip * 1000), (cost / trip).toFixed(2));
    }
  });
}
