import type { Difference } from "../harness/differences.ts";
import type { Fields, Request } from "./client.ts";
import type { Situation } from "./moves/move.ts";

/** A known difference between devnode and one peer. */
export interface Exception {
  reason: string;
  /** Matches a request that is not sent, because the two chains would differ from then on. */
  avoids?(request: Request, situation: Situation): unknown;
  /** Matches a difference that leaves the two chains alike. */
  allows?(difference: Difference, request: Request, situation: Situation): unknown;
}

/** Makes a matcher for the sends whose transaction passes `test`. */
export function sends(test: (transaction: Fields, situation: Situation) => unknown): NonNullable<Exception["avoids"]> {
  return ([method, transaction], situation) => method === "eth_sendTransaction" && test(transaction as Fields, situation);
}

export const priceOf = (transaction: Fields): string | undefined => transaction.gasPrice ?? transaction.maxFeePerGas;

export const hasPool = ({ state }: Situation) => Object.keys(state.pool).length > 0;

export const hasFlag = ({ flags }: Situation, name: string) => flags.some((flag) => flag.startsWith(name));

export const hasCalled = ({ history }: Situation, ...methods: string[]) => history.some(([method]) => methods.includes(method));

/** Tells whether an earlier request has discarded the snapshot that a revert names. */
export function revertsToSpentSnapshot([method, index]: Request, { history }: Situation): boolean {
  if (method !== "evm_revert") return false;
  const taken = history.filter(([name]) => name === "evm_snapshot")[Number(index)];
  return history.slice(history.indexOf(taken)).some(([name, other]) => (name === "evm_revert" ? Number(other) <= Number(index) : /reset|rollback|reorg/.test(name)));
}
