// These steps take blocks off the chain, or replace the whole chain.
import assert from "node:assert/strict";
import type { Model } from "../model.ts";
import type { Observation } from "../observation.ts";
import { randomTransaction } from "./sending.ts";

export async function snapshot(model: Model): Promise<void> {
  const value = await model.require<string>("evm_snapshot");
  model.snapshots.push({ label: `snapshot ${value}`, value, chain: model.chain });
}

function withEmptyPool(chain: Observation): Observation {
  return { ...chain, pool: [], accounts: chain.accounts.map((account) => ({ ...account, pendingNonce: account.nonce })) };
}

/** The snapshot may be spent already, and then the revert must change nothing. */
export async function revert(model: Model): Promise<void> {
  if (model.snapshots.length === 0) return;
  const before = model.chain;
  const { label, value, chain } = model.random.pick(model.snapshots.slice(-3));
  const { result } = await model.request("evm_revert", value);
  if (result) assert.deepEqual(model.chain, model.setup.revertEmptiesPool ? withEmptyPool(chain) : chain, `the chain is not that of ${label}`);
  else assert.deepEqual(model.chain, before, "a refused revert changed the chain");
}

export async function rollback(model: Model): Promise<void> {
  const { blocks } = model.chain;
  const depth = model.random.between(1, 4);
  const { error } = await model.request("anvil_rollback", depth);
  assert.equal(Boolean(error), depth >= blocks.length, "a rollback must fail exactly when it would remove the genesis block");
  if (!error) assert.deepEqual(model.chain.blocks, blocks.slice(0, -depth), "the rollback left other blocks");
}

/** One reorg in four ends with a transaction that cannot run, so it can fail after it has made some of its blocks. */
export async function reorg(model: Model): Promise<void> {
  const { random } = model;
  const { blocks } = model.chain;
  const depth = random.between(1, 3);
  const transactions: [object, number][] = Array.from({ length: random.between(0, 3) }, () => [
    randomTransaction(model),
    random.between(0, depth - 1),
  ]);
  if (random.oneIn(4)) transactions.push([{ ...randomTransaction(model), value: `0x${"f".repeat(30)}` }, depth - 1]);
  const { error } = await model.request("anvil_reorg", depth, transactions);
  if (error) return;
  assert.equal(model.chain.blocks.length, blocks.length, "the reorg changed the chain's length");
  assert.deepEqual(model.chain.blocks.slice(0, -depth), blocks.slice(0, -depth), "the reorg changed blocks below its depth");
}

export async function reset(model: Model): Promise<void> {
  await model.require(model.random.pick(["anvil_reset", "hardhat_reset"]));
  assert.equal(model.chain.blocks.length, 1, "the reset kept blocks");
  assert.deepEqual(model.chain.pool, [], "the reset kept pooled transactions");
  for (const { address, nonce } of model.chain.accounts) assert.equal(nonce, 0, `the reset kept the nonce of ${address}`);
}

export async function dump(model: Model): Promise<void> {
  const { dumps } = model.setup;
  const value = await model.require<string>("anvil_dumpState");
  dumps.push({ label: `dump ${dumps.length}`, value, chain: model.chain });
}

/** The node may refuse a dump, but one that it accepts must bring all of its blocks. */
export async function load(model: Model): Promise<void> {
  if (model.setup.dumps.length === 0) return;
  const { label, value, chain } = model.random.pick(model.setup.dumps);
  for (const { address, balance } of chain.accounts) if (BigInt(balance) === 0n) model.carriedOver.add(address);
  // A load that keeps a contract also keeps the nonces that are higher than the dump's.
  for (const [index, { address, nonce }] of model.chain.accounts.entries()) if (nonce > chain.accounts[index].nonce) model.carriedOver.add(address);
  const { error } = await model.request("anvil_loadState", value);
  // Dialects format a block differently, so only the hashes are compared.
  const hashes = ({ blocks }: Observation) => blocks.map(({ hash }) => hash);
  if (!error) assert.deepEqual(hashes(model.chain), hashes(chain), `the blocks are not those of ${label}`);
}
