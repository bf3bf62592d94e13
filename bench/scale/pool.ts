// A full pool: whether the cost of admitting and of mining one transaction stays flat.
import assert from "node:assert/strict";
import { withNode } from "../nodes/start.ts";
import { count, figure, times } from "../report/figures.ts";
import { printHead, printRow } from "../report/table.ts";
import { atMost } from "../report/verdict.ts";
import type { Client } from "../rpc/client.ts";
import { balance, hex, payment, stranger } from "../rpc/transactions.ts";
import { time } from "../timing.ts";
import { inBatches } from "./batches.ts";
import { bothSizes, terms } from "./terms.ts";

const MOST_SLOWDOWN = 1.5;
const GWEI = 10 ** 9;
const SENDERS = { "one sender": () => 1, "a sender for every two": (size: number) => Math.ceil(size / 2) };

async function fillAndMine(client: Client, size: number, senders: number) {
  const recipient = stranger(senders);
  await inBatches(client, 0, senders, (index) => [["anvil_setBalance", stranger(index), hex(10n ** 27n)]]);
  // Tips differ, so that the miner has an order to keep.
  const fees = (index: number) => ({ maxFeePerGas: hex(10 * GWEI), maxPriorityFeePerGas: hex(GWEI + (index % 997)) });
  const admitting = await time(() =>
    inBatches(client, 0, size, (index) => [["eth_sendTransaction", { ...payment(recipient, stranger(index % senders)), ...fees(index) }]]),
  );
  assert.equal(Number((await client.rpc<{ pending: string }>("txpool_status")).pending), size);

  const mining = await time(async () => {
    for (let mined = 0; mined < size; ) {
      // Full blocks would raise the base fee past what the pool offers (EIP-1559).
      await client.rpc("anvil_setNextBlockBaseFeePerGas", hex(GWEI));
      await client.rpc("evm_mine");
      const before = mined;
      mined = await balance(client, recipient);
      assert.ok(mined > before, `mining stopped at ${mined} of ${size}`);
    }
  });
  assert.equal(await balance(client, recipient), size);
  return { Admitting: (admitting * 1000) / size, Mining: (mining * 1000) / size };
}

export async function pool(): Promise<void> {
  const sizes = bothSizes(terms.pool);
  const devnode = ["--no-mining", "--auto-impersonate", "--limits.poolSize", String(sizes[1])];
  printHead("A pool of transfers, in microseconds for each.", "Work", ...sizes.map((size) => `${count(size)} pooled`), "Ratio", "Goal");
  for (const [who, sendersOf] of Object.entries(SENDERS)) {
    const measure = (size: number) => withNode("devnode", { devnode }, ({ client }) => fillAndMine(client, size, sendersOf(size)));
    const [usual, larger] = [await measure(sizes[0]), await measure(sizes[1])];
    for (const phase of ["Admitting", "Mining"] as const) {
      const ratio = larger[phase] / usual[phase];
      printRow(`${phase}, ${who}`, figure(usual[phase]), figure(larger[phase]), times(ratio, 2), atMost(ratio, MOST_SLOWDOWN));
    }
  }
}
