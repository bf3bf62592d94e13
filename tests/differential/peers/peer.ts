import type { Server } from "../client.ts";
import type { Random } from "../random.ts";

export type Dialect = "anvil" | "ganache" | "hardhat";

/** One choice of settings, as devnode's flags and as a peer that runs with them. */
export interface Setup {
  flags: string[];
  startPeer(): Promise<Server>;
}

export type ChooseSetup = (random: Random) => Setup;

/** Every chain starts at this time, which is far from the wall clock. */
export const GENESIS_TIME = 1_700_000_000;
export const GENESIS_DATE = new Date(GENESIS_TIME * 1000).toISOString();
