import { hex } from "../client.ts";
import type { Move } from "./move.ts";

const mine: Move = () => [["evm_mine"]];

const mineMany: Move = (random, { dialect }) => {
  if (dialect === "ganache") return [["evm_mine", { blocks: random.pick([2, 5]) }]];
  const interval = random.pick([[], [hex(1000)], [hex(7000)]]);
  return [[`${dialect}_mine`, hex(random.pick([1, 2, 3, 12])), ...interval]];
};

const switchAutomine: Move = (_, { dialect, state }) => {
  if (dialect === "ganache") return [[state.automine ? "miner_stop" : "miner_start"]];
  return [["evm_setAutomine", !state.automine]];
};

const setBlockGasLimit: Move = (random, { dialect }) => (dialect === "ganache" ? [] : [["evm_setBlockGasLimit", hex(random.pick([1e6, 25e6, 200e6]))]]);

const setPrice: Move = (random, { dialect }) => {
  const price = hex(random.pick([0, 7, 3e9, 15e9]));
  return [[dialect === "ganache" ? "miner_setGasPrice" : `${dialect}_setNextBlockBaseFeePerGas`, price]];
};

export const MINING = [mine, mine, mineMany, mineMany, switchAutomine, switchAutomine, setBlockGasLimit, setPrice];
