// These rules hold after every step, whatever the steps before it were.
import assert from "node:assert/strict";
import type { Hex } from "viem";
import type { Client } from "./client.ts";
import { headOf, logsIn, minedIn, type Block, type Log, type Observation, type Receipt, type Transaction } from "./observation.ts";

export function checkBlocks({ blocks }: Observation): void {
  for (const [index, block] of blocks.slice(1).entries()) {
    const parent = blocks[index];
    assert.equal(block.parentHash, parent.hash, `block ${Number(block.number)} does not link to its parent`);
    assert(Number(block.timestamp) >= Number(parent.timestamp), `block ${Number(block.number)} is older than its parent`);
  }
}

/** `leastInterval` is 0 in the dialects that let two blocks share a timestamp, and 1 in the others. */
export async function checkClock(client: Client, chain: Observation, leastInterval: number): Promise<void> {
  const head = headOf(chain);
  const pending = await client.rpc<Block>("eth_getBlockByNumber", "pending", false);
  assert.equal(pending.parentHash, head.hash, "the pending block does not follow the head");
  const interval = Number(pending.timestamp) - Number(head.timestamp);
  assert(interval >= leastInterval, `the pending block comes ${interval} s after the head`);
}

/** A load keeps some accounts and nonces that its dump lacks, so `carriedOver` may skip nonces. */
export function checkNonces(chain: Observation, carriedOver: ReadonlySet<Hex>): void {
  for (const { address, nonce, codeAtNextDeployment } of chain.accounts) {
    const used = minedIn(chain).flatMap((transaction) => (transaction.from === address ? [Number(transaction.nonce)] : []));
    const all = Array.from({ length: nonce }, (_, index) => index);
    const expected = carriedOver.has(address) ? all.filter((each) => used.includes(each)) : all;
    assert.deepEqual(used, expected, `${address} is at nonce ${nonce}, but its mined transactions have [${used}]`);
    assert.equal(codeAtNextDeployment, "0x", `a deployment by ${address} at nonce ${nonce} would collide`);
  }
  // No transaction of the model reverts or lacks gas, so only a collision can make one fail.
  for (const { status, transactionHash } of chain.receipts) assert.equal(status, "0x1", `${transactionHash} failed`);
}

export function checkPool(chain: Observation): void {
  const mined = new Set(minedIn(chain).map(({ hash }) => hash));
  for (const { hash } of chain.pool) assert(!mined.has(hash), `${hash} is both pooled and mined`);
  for (const { address, nonce, pendingNonce } of chain.accounts) {
    const pooled = chain.pool.filter(({ from }) => from === address).map((transaction) => Number(transaction.nonce));
    assert(Math.min(...pooled) >= nonce, `${address} is at nonce ${nonce}, but the pool has [${pooled}]`);
    assert.equal(new Set(pooled).size, pooled.length, `the pool has a nonce of ${address} twice`);
    let firstFree = nonce;
    while (pooled.includes(firstFree)) firstFree++;
    assert.equal(pendingNonce, firstFree, `${address} is at nonce ${nonce} with [${pooled}] pooled, but pending is ${pendingNonce}`);
  }
}

/** Looks up each block and transaction of either observation by its hash. Only those of `chain` may be found. */
export async function checkLookups(client: Client, previous: Observation, chain: Observation): Promise<void> {
  const mined = minedIn(chain);
  assert.deepEqual(
    chain.receipts.map(({ transactionHash, blockHash }) => [transactionHash, blockHash]),
    chain.blocks.flatMap((block) => block.transactions.map(({ hash }) => [hash, block.hash])),
    "the receipts are not those of the blocks' transactions",
  );
  const checkTransaction = async (hash: Hex) => {
    const [transaction, receipt] = await Promise.all([
      client.rpc<Transaction | null>("eth_getTransactionByHash", hash),
      client.rpc<Receipt | null>("eth_getTransactionReceipt", hash),
    ]);
    const expected = [...mined, ...chain.pool].find((candidate) => candidate.hash === hash);
    assert.equal(transaction?.blockHash, expected?.blockHash, `the lookup of transaction ${hash} disagrees with the chain`);
    const expectedReceipt = chain.receipts.find(({ transactionHash }) => transactionHash === hash) ?? null;
    assert.deepEqual(receipt, expectedReceipt, `the lookup of receipt ${hash} disagrees with the chain`);
  };
  const checkBlock = async (hash: Hex) => {
    const block = await client.rpc<Block | null>("eth_getBlockByHash", hash, false);
    const expected = chain.blocks.find((candidate) => candidate.hash === hash);
    assert.equal(block?.number, expected?.number, `the lookup of block ${hash} disagrees with the chain`);
  };
  const hashes = (items: { hash: Hex }[]) => [...new Set(items.map(({ hash }) => hash))];
  await Promise.all([
    ...hashes([...minedIn(previous), ...previous.pool, ...mined, ...chain.pool]).map(checkTransaction),
    ...hashes([...previous.blocks, ...chain.blocks]).map(checkBlock),
  ]);
  const logs = await client.rpc<Log[]>("eth_getLogs", { fromBlock: "earliest" });
  assert.deepEqual(logs, logsIn(chain), "eth_getLogs disagrees with the receipts");
}
