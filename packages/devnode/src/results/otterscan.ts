// The results of the `ots_` methods.
import type { Block } from "./blocks.js";
import type { Address, Hash, Hex, Quantity } from "./hex.js";
import type { Receipt, Transaction } from "./transactions.js";

export interface OtsInternalOperation {
  /** A transfer is 0, a selfdestruct 1, `CREATE` 2 and `CREATE2` 3. */
  type: number;
  from: Address;
  to: Address;
  value: Quantity;
}

export interface OtsTraceEntry {
  type: string;
  depth: number;
  from: Address;
  to: Address;
  value: Quantity | null;
  input: Hex;
  output: Hex;
}

export interface OtsBlock<Item> extends Block<Item> {
  transactionCount: number;
}

export interface OtsBlockDetails {
  block: OtsBlock<Hash>;
  issuance: { blockReward: Quantity; uncleReward: Quantity; issuance: Quantity };
  totalFees: Quantity;
}

export interface OtsBlockTransactions {
  fullblock: OtsBlock<Transaction>;
  receipts: Receipt[];
}

export interface OtsSearchPage {
  txs: Transaction[];
  receipts: (Receipt & { timestamp: number })[];
  firstPage: boolean;
  lastPage: boolean;
}

export interface OtsContractCreator {
  hash: Hash;
  creator: Address;
}
