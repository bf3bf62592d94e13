import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { BOB, ETHER, balance, devnode, mine, receiptOf, send, sendRaw, type Node } from "./nodes.ts";
import { L1_FEE_VAULT, L1_SENDER, OPERATOR_PRICES, SMALL_L1_FEE, deposit, setPrices } from "./op-stack.ts";
import { trace } from "./probes.ts";

/** Mines a deposit, a failed one and a paying transaction, and leaves a deposit in the pool. Returns a check that a node has all that. */
async function writeHistory(node: Node): Promise<(restarted: Node) => Promise<void>> {
  await setPrices(node, OPERATOR_PRICES);
  const receipts = [await sendRaw(node, deposit({ value: 7n })), await sendRaw(node, deposit({ source: "failed", value: 9n * ETHER })), await send(node, { to: BOB })];
  await node.rpc("evm_setAutomine", false);
  const pooled = await node.rpc("eth_sendRawTransaction", deposit({ source: "pooled" }));
  const historyOf = (it: Node) =>
    Promise.all(receipts.flatMap(({ transactionHash, blockNumber }) => [receiptOf(it, transactionHash), trace(it, transactionHash), it.rpc("eth_getBlockByNumber", blockNumber, true)]));
  const history = await historyOf(node);

  return async (restarted) => {
    assert.deepEqual(await historyOf(restarted), history);
    await mine(restarted);
    assert.equal((await receiptOf(restarted, pooled)).depositNonce, "0x2");
    await restarted.rpc("evm_setAutomine", true);
    assert.equal(BigInt((await send(restarted, { to: BOB })).l1Fee), SMALL_L1_FEE);
    assert.deepEqual([await balance(restarted, L1_SENDER), await balance(restarted, L1_FEE_VAULT)], [3n * ETHER - 7n, 2n * SMALL_L1_FEE]);
  };
}

describe("an OP Stack chain with deposits and L1 fees", () => {
  for (const flag of ["--db", "--state"]) {
    it(`goes on from ${flag}, which remembers its kind`, async (t) => {
      const path = join(newFolder(), "chain");
      const node = await devnode(t, "--optimism", "--hardfork", "isthmus", flag, path);
      const check = await writeHistory(node);
      await node.stop();
      await check(await devnode(t, flag, path));
    });
  }

  it("moves to another node through anvil_dumpState", async (t) => {
    const [source, target] = await Promise.all([devnode(t, "--optimism"), devnode(t, "--optimism")]);
    const check = await writeHistory(source);
    await target.rpc("anvil_loadState", await source.rpc("anvil_dumpState"));
    await check(target);
  });

  it("is not opened as a chain of another kind", async (t) => {
    const path = newFolder();
    await (await devnode(t, "--optimism", "--db", path)).stop();
    await assert.rejects(devnode(t, "--chain.kind", "ethereum", "--db", path), /optimism/);
  });

  it("has its predeploys again after a reset", async (t) => {
    const node = await devnode(t, "--optimism");
    const code = await node.rpc<string>("eth_getCode", L1_FEE_VAULT, "latest");
    await node.rpc("anvil_reset");
    assert.notEqual(code, "0x");
    assert.deepEqual([await node.rpc("eth_getCode", L1_FEE_VAULT, "latest"), (await sendRaw(node, deposit())).status], [code, "0x1"]);
  });
});
