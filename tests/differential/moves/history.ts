import { hex, type Request } from "../client.ts";
import type { Move, Situation } from "./move.ts";

/** Anvil keeps the next base fee of the blocks that it discards, so each move that discards blocks sets that fee. */
const SET_BASE_FEE: Request = ["anvil_setNextBlockBaseFeePerGas", hex(900_000_000)];

export const countSnapshots = ({ history }: Situation) => history.filter(([method]) => method === "evm_snapshot").length;

const snapshot: Move = () => [["evm_snapshot"]];

/** The parameter counts the snapshots taken so far. Each node is sent the id that it gave to that snapshot. */
const revert: Move = (random, situation) => {
  const count = countSnapshots(situation);
  if (count === 0) return [];
  const request: Request = ["evm_revert", Math.max(0, count - random.pick([1, 1, 2]))];
  return situation.dialect === "anvil" ? [request, SET_BASE_FEE] : [request];
};

/** Ganache and Hardhat 3 have no reset. */
const reset: Move = (_, { dialect }) => (dialect === "anvil" ? [["anvil_reset"]] : []);

const rewind: Move = (random, { dialect }) => {
  if (dialect !== "anvil") return [];
  const depth = 1 + random.below(3);
  return random.oneIn(2) ? [["anvil_rollback", depth], SET_BASE_FEE] : [SET_BASE_FEE, ["anvil_reorg", depth, []]];
};

export const HISTORY = [snapshot, snapshot, revert, revert, reset, rewind];
