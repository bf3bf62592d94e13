import { BURNING_CODE, RECIPIENT, REVERTING_CODE, SENDERS, STORING_CODE, STRANGER } from "../actors.ts";
import { hex } from "../client.ts";
import type { Random } from "../random.ts";
import type { Move, Situation } from "./move.ts";

/** The odd amounts make a percentage of them fall between two whole numbers. */
function chooseFees(random: Random): object {
  const price = random.pick([7_000_000_001, 10_000_000_005, 20_000_000_000]) + random.below(1000) * 1000;
  const dynamic = { maxFeePerGas: hex(price), maxPriorityFeePerGas: hex(1_000_000_007 + random.below(1000) * 1000) };
  const legacy = { gasPrice: hex(price) };
  return random.pick([legacy, legacy, legacy, dynamic, dynamic, dynamic, {}, { gasPrice: "0x0" }]);
}

function chooseAction(random: Random): object {
  const payment = { to: RECIPIENT, value: hex(1 + random.below(1e6)) };
  return random.pick([
    payment,
    { ...payment, gas: hex(21_000) },
    { ...payment, gas: hex(50_000) },
    { data: STORING_CODE },
    { data: STORING_CODE, gas: hex(100_000) },
    { data: REVERTING_CODE, gas: hex(100_000) },
    { data: BURNING_CODE, gas: hex(random.pick([600_000, 900_000, 16_000_000])) },
  ]);
}

export function nextNonce({ state }: Situation, from: string): number {
  let { nonce } = state.accounts[from];
  while (state.pool[`${from}/${nonce}`]) nonce++;
  return nonce;
}

const send: Move = (random) => [["eth_sendTransaction", { from: random.pick(SENDERS), ...chooseAction(random), ...chooseFees(random) }]];

const sendAsStranger: Move = (random) => [["eth_sendTransaction", { from: STRANGER, ...chooseAction(random), ...chooseFees(random) }]];

const sendWithNonce: Move = (random, situation) => {
  const from = random.pick(SENDERS);
  const nonce = Math.max(0, nextNonce(situation, from) + random.pick([-1, 0, 1, 1, 2]));
  return [["eth_sendTransaction", { from, nonce: hex(nonce), ...chooseAction(random), ...chooseFees(random) }]];
};

/** Outbids a pooled transaction by a percentage that is rounded down, give or take one wei. */
const replace: Move = (random, { state }) => {
  const keys = Object.keys(state.pool).sort();
  if (keys.length === 0) return [];
  const old = state.pool[random.pick(keys)];
  const percent = random.pick([0n, 1n, 10n, 10n, 10n, 25n]);
  const bump = (fee: string) => hex((BigInt(fee) * (100n + percent)) / 100n + random.pick([0n, 1n]));
  const fees = old.maxFeePerGas ? { maxFeePerGas: bump(old.maxFeePerGas), maxPriorityFeePerGas: bump(old.maxPriorityFeePerGas) } : { gasPrice: bump(old.gasPrice) };
  return [["eth_sendTransaction", { from: old.from, nonce: old.nonce, ...chooseAction(random), ...fees }]];
};

export const SENDS = [send, send, send, send, sendAsStranger, sendWithNonce, sendWithNonce, replace, replace, replace];
