import assert from "node:assert/strict";
import { parseGwei, toHex, type Hex } from "viem";
import { EMITTER_INIT_CODE, TOPICS } from "../emitter.ts";
import type { Model } from "../model.ts";
import { minedIn } from "../observation.ts";

/** Makes a deployment of the emitter, or a call to one that is deployed. */
export function randomTransaction({ random, chain, setup }: Model, from = random.pick(setup.senders)) {
  const emitters = chain.receipts.flatMap(({ contractAddress }) => contractAddress ?? []);
  const deploys = emitters.length === 0 || random.oneIn(4);
  return {
    from,
    ...(deploys ? { data: EMITTER_INIT_CODE } : { to: random.pick(emitters), data: random.pick(TOPICS) }),
    gas: toHex(200_000),
    maxFeePerGas: toHex(parseGwei("20")),
    maxPriorityFeePerGas: toHex(parseGwei(String(random.between(1, 3)))),
  };
}

async function submit(model: Model, transaction: object): Promise<void> {
  const { result, error } = await model.request("eth_sendTransaction", transaction);
  const isKept = [...minedIn(model.chain), ...model.chain.pool].some(({ hash }) => hash === result);
  assert(error || isKept, "an accepted transaction is neither mined nor pooled");
}

export async function send(model: Model): Promise<void> {
  await submit(model, randomTransaction(model));
}

/** The nonce may be used, be the next one, or leave a gap. */
export async function sendWithNonce(model: Model): Promise<void> {
  const transaction = randomTransaction(model);
  const { pendingNonce } = model.chain.accounts.find(({ address }) => address === transaction.from)!;
  await submit(model, { ...transaction, nonce: toHex(Math.max(0, pendingNonce + model.random.between(-1, 2))) });
}

/** The replacement offers either twice the fees or the same fees, and the node should refuse the same fees. */
export async function replace(model: Model): Promise<void> {
  const candidates = model.chain.pool.filter(({ from }) => model.setup.senders.includes(from));
  if (candidates.length === 0) return;
  const { from, nonce, maxFeePerGas, maxPriorityFeePerGas } = model.random.pick(candidates);
  const factor = model.random.pick([1n, 2n, 2n]);
  const scale = (fee: Hex) => toHex(BigInt(fee) * factor);
  const fees = { maxFeePerGas: scale(maxFeePerGas), maxPriorityFeePerGas: scale(maxPriorityFeePerGas) };
  await submit(model, { ...randomTransaction(model, from), nonce, ...fees });
}

export async function drop(model: Model): Promise<void> {
  if (model.chain.pool.length > 0) await model.require("anvil_dropTransaction", model.random.pick(model.chain.pool).hash);
}
