// Opens the stored OP Stack chain that fixtures/README.md describes.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { keccak256 } from "viem";
import { newFolder } from "../harness/folders.ts";
import { BOB, ETHER, balance, devnode, mine, pick, receiptOf, send, type Fields } from "./nodes.ts";
import { L1_FEE_VAULT, L1_SENDER, OPERATOR_PRICES, SMALL_L1_FEE, deposit } from "./op-stack.ts";
import { trace } from "./probes.ts";

const [MINED, FAILED, POOLED] = [deposit({ value: 7n }), deposit({ source: "failed", value: 9n * ETHER }), deposit({ source: "pooled" })];

for (const [flag, sample] of [["--db", "database-op-v1"], ["--load-state", "dump-op-v1.json"]]) {
  it(`${sample} opens with its deposits, L1 fees and pool, and goes on as an OP Stack chain`, async (t) => {
    const copy = join(newFolder(), sample);
    cpSync(new URL(`../../fixtures/${sample}`, import.meta.url), copy, { recursive: true });
    const node = await devnode(t, flag, copy, "--no-mining");
    const outcome = async (bytes: `0x${string}`) => pick(await receiptOf(node, keccak256(bytes)), ["blockNumber", "status", "depositNonce"]);

    assert.deepEqual(await outcome(MINED), { blockNumber: "0x2", status: "0x1", depositNonce: "0x0" });
    assert.deepEqual(await outcome(FAILED), { blockNumber: "0x3", status: "0x0", depositNonce: "0x1" });
    assert.deepEqual([await node.rpc("eth_getRawTransactionByHash", keccak256(MINED)), (await trace(node, keccak256(MINED))).value], [MINED, "0x7"]);
    const [transfer] = await node.rpc<Fields[]>("eth_getBlockReceipts", "0x4");
    assert.deepEqual([transfer.l1Fee, transfer.operatorFeeScalar].map(BigInt), [SMALL_L1_FEE, OPERATOR_PRICES.operatorFeeScalar]);

    await mine(node);
    assert.deepEqual(await outcome(POOLED), { blockNumber: "0x5", status: "0x1", depositNonce: "0x2" });
    await node.rpc("evm_setAutomine", true);
    await send(node, { to: BOB });
    assert.deepEqual([await balance(node, L1_SENDER), await balance(node, L1_FEE_VAULT)], [3n * ETHER - 7n, 2n * SMALL_L1_FEE]);
  });
}
