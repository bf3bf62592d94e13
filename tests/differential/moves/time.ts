// Every jump is many times the tolerance for the wall clock, so a jump that is lost or doubled shows.
import type { Random } from "../random.ts";
import type { Move, Situation } from "./move.ts";

const chooseTime = (random: Random, { state }: Situation) => state.blocks[0].timestamp + random.pick([-300_000, 20_000, 500_000]) + random.below(10) * 1000;

const increaseTime: Move = (random) => [["evm_increaseTime", random.pick([3000, 86_400])]];

const setTime: Move = (random, situation) => {
  if (situation.dialect === "hardhat") return [];
  return [["evm_setTime", chooseTime(random, situation) * (situation.dialect === "ganache" ? 1000 : 1)]];
};

const setNextTimestamp: Move = (random, situation) => (situation.dialect === "ganache" ? [] : [["evm_setNextBlockTimestamp", chooseTime(random, situation)]]);

const mineAt: Move = (random, situation) => [["evm_mine", chooseTime(random, situation)]];

const fixInterval: Move = (random, { dialect }) => (dialect === "anvil" ? [random.oneIn(3) ? ["anvil_removeBlockTimestampInterval"] : ["anvil_setBlockTimestampInterval", 2000]] : []);

export const TIME = [increaseTime, setTime, setNextTimestamp, mineAt, fixInterval];
