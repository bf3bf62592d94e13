// What the node says about itself and its rules.
import type { Address, Hash, Hex, Quantity } from "./hex.js";

/** The values of the option `compat`. */
export type Dialect = "ganache" | "hardhat" | "anvil" | "devnode";

/** The rules now, after the next hardfork, and after the last (EIP-7910). */
export interface Config {
  current: HardforkConfig;
  next: HardforkConfig | null;
  last: HardforkConfig | null;
}

export interface HardforkConfig {
  activationTime: number;
  blobSchedule: { target: number; max: number; baseFeeUpdateFraction: number } | null;
  chainId: Quantity;
  forkId: Hex;
  precompiles: Record<string, Address>;
  systemContracts: Record<string, Address>;
}

export interface Capabilities {
  head: { number: Quantity; hash: Hash };
  state: Capability;
  tx: Capability;
  logs: Capability;
  receipts: Capability;
  blocks: Capability;
  stateproofs: Capability;
}

export interface Capability {
  disabled: boolean;
  oldestBlock: Quantity;
}

export interface Metadata {
  clientVersion: string;
  chainId: number;
  instanceId: Hash;
  latestBlockNumber: number;
  latestBlockHash: Hash;
  /** Without a fork this is `null` under `anvil_`, and absent under the other prefixes. */
  forkedNetwork?: { chainId: number; forkBlockNumber: number; forkBlockHash: Hash } | null;
  /** Only `anvil_metadata` has this field. The keys are the snapshots' ids. */
  snapshots?: Record<string, [blockNumber: number, blockHash: Hash]>;
}

export interface NodeInfo {
  currentBlockNumber: Quantity;
  currentBlockTimestamp: number;
  currentBlockHash: Hash;
  hardFork: string;
  transactionOrder: "fees" | "fifo";
  environment: { baseFee: Quantity; chainId: number; gasLimit: Quantity; gasPrice: Quantity };
  forkConfig: { forkUrl: string | null; forkBlockNumber: number | null; forkRetryBackoff: number | null };
}
