import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { keccak256, toHex, type Hex } from "viem";
import { differences, type Difference } from "../harness/differences.ts";
import { startAnvil } from "../harness/foundry.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { BLOCKS } from "./blocks.ts";
import { knownDifferences, type Facts, type View } from "./differences.ts";

/** A mined transaction: its hash, and the number of its block. */
interface Place {
  hash: Hex;
  number: Hex;
}

type Read = (node: RunningNode, place: Place) => Promise<any>;

async function mineBlocks(node: RunningNode) {
  await node.rpc("evm_setAutomine", false);
  for (const { transactions } of BLOCKS) {
    for (const transaction of transactions) await node.rpc("eth_sendRawTransaction", transaction);
    await node.rpc("evm_mine");
  }
}

/** The result, with the hash and time of block `number` named instead of given. Any other hash or time stays. */
async function normalised(node: RunningNode, number: Hex, method: string, ...params: unknown[]): Promise<any> {
  const { hash, timestamp } = await node.rpc<any>("eth_getBlockByNumber", number, false);
  return JSON.parse(JSON.stringify(await node.rpc(method, ...params)), (key, value) => {
    if (key === "blockHash" && value === hash) return "the block's hash";
    if (key === "blockTimestamp" && Number(value) === Number(timestamp)) return "the block's time";
    return value;
  });
}

function byHash(method: string, ...options: unknown[]): Read {
  return (node, { hash, number }) => normalised(node, number, method, hash, ...options);
}

/** Anvil has no trace_replayTransaction, so a transaction's replay is taken from that of its block. */
function replayed(kind: "trace" | "stateDiff"): Read {
  return async (node, { hash, number }) => {
    const replays = await node.rpc<any[]>("trace_replayBlockTransactions", number, [kind]);
    return replays.find(({ transactionHash }) => transactionHash === hash)[kind];
  };
}

const readReceipt = byHash("eth_getTransactionReceipt");
const readTraces = byHash("trace_transaction");

const COMPARISONS: [title: string, View, Read][] = [
  ["receipt", "receipt", readReceipt],
  ["call trace", "call trace", byHash("debug_traceTransaction", { tracer: "callTracer" })],
  ["call trace with logs", "call trace", byHash("debug_traceTransaction", { tracer: "callTracer", tracerConfig: { withLog: true } })],
  ["Parity trace", "Parity trace", readTraces],
  ["replayed trace", "replayed trace", replayed("trace")],
  ["replayed state diff", "state diff", replayed("stateDiff")],
];

async function readFacts(anvil: RunningNode, place: Place): Promise<Facts> {
  return {
    transaction: await anvil.rpc("eth_getTransactionByHash", place.hash),
    receipt: await readReceipt(anvil, place),
    traces: await readTraces(anvil, place),
    baseFee: (await anvil.rpc<any>("eth_getBlockByNumber", place.number, false)).baseFeePerGas,
  };
}

const byPath = (list: Difference[]) => Object.fromEntries(list.map(([path, devnode, anvil]) => [path, { devnode, anvil }]));

describe("devnode --compat anvil, given the same transactions as Anvil", () => {
  let anvil: RunningNode;
  let devnode: RunningNode;
  before(async () => {
    anvil = await startAnvil(import.meta.url);
    devnode = await startDevnode("--compat", "anvil");
    await Promise.all([mineBlocks(anvil), mineBlocks(devnode)]);
  });
  after(() => Promise.all([anvil?.stop(), devnode?.stop()]));

  BLOCKS.forEach(({ name, transactions, succeeds }, index) => {
    const number = toHex(index + 1);
    const places = transactions.map((transaction) => ({ hash: keccak256(transaction), number }));

    describe(name, () => {
      it("ends as intended, in its own block", async () => {
        for (const node of [anvil, devnode]) {
          const receipts = await node.rpc<any[]>("eth_getBlockReceipts", number);
          assert.deepEqual(receipts.map(({ transactionHash }) => transactionHash), places.map(({ hash }) => hash));
          assert.deepEqual(receipts.map(({ status }) => status === "0x1"), succeeds);
        }
      });

      for (const [title, view, read] of COMPARISONS) {
        it(`has Anvil's ${title}, but for the known differences`, async () => {
          for (const place of places) {
            const [ours, theirs, facts] = await Promise.all([read(devnode, place), read(anvil, place), readFacts(anvil, place)]);
            assert.notEqual(Object.keys(theirs ?? {}).length, 0, "Anvil's answer is empty");
            assert.deepEqual(byPath(differences(ours, theirs)), byPath(knownDifferences(name, view, facts)));
          }
        });
      }

      it("has, like Anvil, its transactions' Parity traces as the block's", async () => {
        for (const node of [anvil, devnode]) {
          const traces = await Promise.all(places.map((place) => readTraces(node, place)));
          assert.deepEqual(await normalised(node, number, "trace_block", number), traces.flat());
        }
      });

      it("replays to Anvil's output, alone as in its block", async () => {
        const kinds = ["trace", "stateDiff"];
        const [ours, theirs] = await Promise.all([devnode, anvil].map((node) => node.rpc<any[]>("trace_replayBlockTransactions", number, kinds)));
        const unread = (replay: object) => ({ ...replay, trace: "compared above", stateDiff: "compared above" });
        assert.deepEqual(ours.map(unread), theirs.map(unread));
        const alone = places.map(async ({ hash }) => ({ ...(await devnode.rpc<object>("trace_replayTransaction", hash, kinds)), transactionHash: hash }));
        assert.deepEqual(await Promise.all(alone), ours);
      });
    });
  });
});
