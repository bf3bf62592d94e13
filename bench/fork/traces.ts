// The trace of the last transaction in a busy upstream block.
import assert from "node:assert/strict";
import type { Hex } from "../../tests/harness/contracts.ts";
import { reportWrong } from "../report/verdict.ts";
import type { Client } from "../rpc/client.ts";
import { hex, receiptOf } from "../rpc/transactions.ts";
import { compare, printColumns, untilBlock, type Setting } from "./compare.ts";
import type { Market } from "./market.ts";

interface Frame {
  to: Hex;
  output?: Hex;
  calls?: Frame[];
}

interface StructLogs {
  structLogs: { op: string }[];
}

/** Each trace is checked by an outline in which the nodes' formats do not differ. */
const TRACERS: Record<string, { options: object; outline: (trace: unknown) => unknown }> = {
  Calls: { options: { tracer: "callTracer" }, outline: (trace) => outlineOfCalls(trace as Frame) },
  "Struct logs": { options: { disableStack: true, disableStorage: true }, outline: (trace) => (trace as StructLogs).structLogs.length },
};

const outlineOfCalls = ({ to, output = "0x", calls = [] }: Frame): unknown => [to, output, calls.map(outlineOfCalls)];

/** Mines a block in which each trader swaps, on V2 and V3 in turn, and an empty one after it. Returns the last swap's place. */
async function mineBusyBlock(upstream: Client, { exchanges }: Market, traders: Hex[]): Promise<{ hash: string; block: number }> {
  await upstream.rpc("evm_setAutomine", false);
  let last = "";
  for (const [index, from] of traders.entries()) {
    last = await upstream.rpc("eth_sendTransaction", { from, ...exchanges[index % 2 ? "V3" : "V2"].swap(from, true), gas: hex(400_000) });
  }
  await upstream.rpc("anvil_mine", 2);
  await upstream.rpc("evm_setAutomine", true);
  const { blockNumber } = await receiptOf(upstream, last);
  const { transactions } = await upstream.rpc<{ transactions: Hex[] }>("eth_getBlockByNumber", blockNumber, false);
  assert.equal(transactions.indexOf(last as Hex), traders.length - 1, "the swaps are not in one block and in order");
  return { hash: last, block: Number(blockNumber) };
}

export async function traces(setting: Setting, upstream: Client, market: Market, traders: Hex[]): Promise<void> {
  const { hash, block } = await mineBusyBlock(upstream, market, traders);
  // Anvil replays the block when it first mines by itself, which it does only on a timer or for a new transaction.
  const atTransaction = ["--fork-transaction-hash", hash, "--block-time", "0.1"];
  const caption =
    `The trace of the last of ${traders.length} swaps in an upstream block. Where upstream has no debug_ methods, ` +
    "Anvil has to be started with --fork-transaction-hash, so both nodes are timed from their spawn.";
  printColumns(caption, "Trace", "Upstream's debug_");
  for (const offersTracing of [true, false]) {
    for (const [tracer, { options, outline }] of Object.entries(TRACERS)) {
      const expected = outline(await upstream.rpc("debug_traceTransaction", hash, options));
      assert.ok(expected, "upstream's trace is empty");
      await compare(setting, [tracer, offersTracing ? "Offered" : "Withheld"], {
        offer: offersTracing ? "everything" : "noTracing",
        flags: { anvil: ["--steps-tracing", ...(offersTracing ? [] : atTransaction)] },
        isFromSpawn: !offersTracing,
        // Anvil passes on a trace that upstream offers. That is one round trip, which no node can divide by four.
        hasGoal: !offersTracing,
        async run({ client }) {
          await untilBlock(client, block);
          return client.rpc("debug_traceTransaction", hash, options);
        },
        check: (_, trace) => assert.deepEqual(outline(trace), expected),
      }).catch((error) => reportWrong(`${tracer}, with${offersTracing ? "" : "out"} debug_`, error));
    }
  }
}
