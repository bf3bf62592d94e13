import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { keccak256, toHex } from "viem";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { startAnvil } from "./anvil.ts";
import { BLOCKS } from "./blocks.ts";

/** Each view of a transaction: its name, its method, and the parameters after the hash. */
const VIEWS: [string, string, ...unknown[]][] = [
  ["receipt", "eth_getTransactionReceipt"],
  ["call trace", "debug_traceTransaction", { tracer: "callTracer" }],
  ["call trace with logs", "debug_traceTransaction", { tracer: "callTracer", tracerConfig: { withLog: true } }],
  ["Parity trace", "trace_transaction"],
  ["replayed trace", "trace_replayTransaction", ["trace"]],
  ["replayed state diff", "trace_replayTransaction", ["stateDiff"]],
];

async function mineBlocks(node: RunningNode) {
  await node.rpc("evm_setAutomine", false);
  for (const { transactions } of BLOCKS) {
    for (const transaction of transactions) await node.rpc("eth_sendRawTransaction", transaction);
    await node.rpc("evm_mine");
  }
}

/** The result, with the hash and time of block `number` named instead of given. Any other hash or time stays. */
async function normalised(node: RunningNode, number: string, method: string, params: unknown[]): Promise<unknown> {
  const { hash, timestamp } = await node.rpc<any>("eth_getBlockByNumber", number, false);
  return JSON.parse(JSON.stringify(await node.rpc(method, ...params)), (key, value) => {
    if (key === "blockHash" && value === hash) return "the block's hash";
    if (key === "blockTimestamp" && Number(value) === Number(timestamp)) return "the block's time";
    return value;
  });
}

describe("devnode --compat anvil, given the same transactions as Anvil", () => {
  let anvil: RunningNode;
  let devnode: RunningNode;
  before(async () => {
    [anvil, devnode] = await Promise.all([startAnvil(), startDevnode("--compat", "anvil")]);
    await Promise.all([mineBlocks(anvil), mineBlocks(devnode)]);
  });
  after(() => Promise.all([anvil.stop(), devnode.stop()]));

  async function assertSameReply(number: string, method: string, ...params: unknown[]) {
    const [ours, theirs] = await Promise.all([devnode, anvil].map((node) => normalised(node, number, method, params)));
    assert.notEqual(theirs, null);
    assert.deepEqual(ours, theirs);
  }

  BLOCKS.forEach(({ name, transactions, succeeds }, index) => {
    const number = toHex(index + 1);
    const hashes = transactions.map((transaction) => keccak256(transaction));

    describe(name, () => {
      it("ends as intended, in its own block", async () => {
        for (const node of [anvil, devnode]) {
          const receipts = await node.rpc<any[]>("eth_getBlockReceipts", number);
          assert.deepEqual(receipts.map(({ transactionHash }) => transactionHash), hashes);
          assert.deepEqual(receipts.map(({ status }) => status === "0x1"), succeeds);
        }
      });

      for (const [view, method, ...options] of VIEWS) {
        it(`has Anvil's ${view}`, async () => {
          for (const hash of hashes) await assertSameReply(number, method, hash, ...options);
        });
      }

      it("has Anvil's Parity trace of the block", () => assertSameReply(number, "trace_block", number));
    });
  });
});
