import { CREATE2_DEPLOYER, READERS, SENDERS, STORING_CODE } from "../actors.ts";
import { hex } from "../client.ts";
import type { Move } from "./move.ts";

const call: Move = (random) => {
  const fees = random.pick([{}, {}, { gasPrice: hex(50e9) }]);
  return Object.values(READERS).map((data) => ["eth_call", { from: SENDERS[0], data, ...fees }, "latest"]);
};

const feeHistory: Move = (random, { state }) => {
  const newest = random.pick(["latest", hex(Math.max(0, state.blocks[0].number - 1))]);
  return [["eth_feeHistory", hex(random.pick([1, 3, 8])), newest, random.pick([[], [0, 50, 100]])]];
};

const prices: Move = () => [["eth_gasPrice"], ["eth_maxPriorityFeePerGas"]];

const identity: Move = () => [["eth_chainId"], ["eth_accounts"], ["eth_getCode", CREATE2_DEPLOYER, "latest"]];

const nextSend: Move = (random) => [
  ["eth_getTransactionCount", random.pick(SENDERS), "pending"],
  ["eth_estimateGas", { from: SENDERS[0], data: STORING_CODE }],
];

export const READS = [call, feeHistory, prices, identity, nextSend];
