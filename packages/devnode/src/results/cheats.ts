// The result of each cheat, by its name without a prefix.
import type { Block } from "./blocks.js";
import type { Hash, Hex, Quantity } from "./hex.js";
import type { Metadata, NodeInfo } from "./node.js";
import type { Transaction } from "./transactions.js";

export type CheatResults<Dialect> = {
  [Name in keyof Cheats<Dialect> as `${Prefix}_${Name}`]: Cheats<Dialect>[Name];
};

type Prefix = "anvil" | "hardhat" | "ganache" | "evm";

/** Hardhat answers `true` to a cheat that has no result, and Anvil `null`. The prefix and the dialect choose. */
type Done = true | null;

interface Cheats<Dialect> {
  metadata: Metadata;
  nodeInfo: NodeInfo;
  getBlobByHash: Hex | null;
  getBlobsByTransactionHash: Hex[] | null;
  getBlobsByBlockId: Hex[];

  setBalance: Done;
  addBalance: Done;
  setNonce: Done;
  setCode: Done;
  setStorageAt: true;
  dealERC20: Done;
  setERC20Balance: Done;
  setERC20Allowance: Done;
  impersonateAccount: Done;
  stopImpersonatingAccount: boolean | null;
  autoImpersonateAccount: Done;
  impersonateSignature: Done;

  snapshot: Quantity;
  revert: boolean;
  reset: Done;
  setRpcUrl: Done;
  dumpState: Hex;
  loadState: true;
  rollback: Done;
  reorg: Done;
  /** Hardhat says whether it dropped the transaction, and Anvil gives its hash. */
  dropTransaction: boolean | Hash | null;
  dropAllTransactions: Done;
  removePoolTransactions: Done;
  setChainId: Done;
  setLoggingEnabled: Done;

  increaseTime: Dialect extends "hardhat" ? string : number;
  setTime: number;
  setNextBlockTimestamp: Dialect extends "hardhat" ? string : null;
  setBlockTimestampInterval: Done;
  removeBlockTimestampInterval: boolean;
  getGenesisTime: number;
  getLastBlockWallTime: number;

  mine: Done;
  mine_detailed: Block<Transaction>[];
  setAutomine: Done;
  getAutomine: boolean;
  setIntervalMining: Done;
  getIntervalMining: number | null;
  setCoinbase: Done;
  setBlockGasLimit: true;
  setNextBlockBaseFeePerGas: Done;
  setPrevRandao: Done;
  setNextBlockPrevRandao: Done;
  setMinGasPrice: Done;
}
