import assert from "node:assert/strict";
import { it, type TestContext } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { startAnvil } from "../harness/foundry.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";

const COINBASE = `0x${"c0".repeat(20)}`;

/** Runs `read` on a new Anvil and on a new devnode, requires equal results, and returns Anvil's. */
async function agreed<T>(t: TestContext, read: (node: RunningNode) => Promise<T>): Promise<T> {
  const [anvil, devnode] = await Promise.all([startAnvil(import.meta.url), startDevnode("--compat", "anvil")]);
  t.after(() => Promise.all([anvil.stop(), devnode.stop()]));
  const expected = await read(anvil);
  assert.deepEqual(await read(devnode), expected);
  return expected;
}

/** The fee history of a chain of three blocks, each of one transfer. */
const feeHistory = (count: string, newest: string) => async (node: RunningNode) => {
  const [from, to] = await node.rpc<string[]>("eth_accounts");
  await node.rpc("evm_setAutomine", false);
  for (const tip of ["0x1", "0x2", "0x3"]) {
    await node.rpc("eth_sendTransaction", { from, to, gas: "0x5208", maxFeePerGas: "0x77359400", maxPriorityFeePerGas: tip });
    await node.rpc("evm_mine");
  }
  // Anvil adds a block to its fee history a moment after it has mined it.
  while ((await node.rpc<any>("eth_feeHistory", "0x3", "latest", [50])).gasUsedRatio.length < 3) await sleep(10);
  return node.rpc<any>("eth_feeHistory", count, newest, [50]);
};

it("keeps, like Anvil, the chain id and coinbase that were set after a snapshot", async (t) => {
  const seen = await agreed(t, async (node) => {
    const snapshot = await node.rpc("evm_snapshot");
    await node.rpc("anvil_setChainId", 99);
    await node.rpc("anvil_setCoinbase", COINBASE);
    await node.rpc("anvil_mine", "0x5");
    await node.rpc("evm_revert", snapshot);
    await node.rpc("evm_mine");
    const { number, miner } = await node.rpc<any>("eth_getBlockByNumber", "latest", false);
    return { number, miner, chainId: await node.rpc("eth_chainId"), coinbase: await node.rpc("eth_coinbase") };
  });
  assert.deepEqual(seen, { number: "0x1", miner: COINBASE, chainId: "0x63", coinbase: COINBASE });
});

it("gives, like Anvil, one block for a fee history of none", async (t) => {
  const { oldestBlock, reward } = await agreed(t, feeHistory("0x0", "latest"));
  assert.deepEqual([oldestBlock, reward], ["0x3", [["0x3"]]]);
});

it("ends, like Anvil, a fee history up to `pending` at the latest block", async (t) => {
  const { oldestBlock, reward } = await agreed(t, feeHistory("0x2", "pending"));
  assert.deepEqual([oldestBlock, reward], ["0x2", [["0x2"], ["0x3"]]]);
});
