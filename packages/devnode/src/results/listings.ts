// Pages of transactions, events, the pool and the accounts.
import type { DecodedEvent } from "./decoding.js";
import type { Address, Hash, Quantity } from "./hex.js";

export interface CursorPage<Item> {
  items: Item[];
  /** This is the `before` of the next page, or `null` on the last page. */
  next: string | null;
}

export interface OffsetPage<Item> {
  items: Item[];
  total: number;
}

export interface ListedTransaction {
  hash: Hash;
  blockNumber: number;
  index: number;
  timestamp: number;
  from: Address;
  to: Address | null;
  created: Address | null;
  value: Quantity;
  status: "success" | "failed";
  gasUsed: number;
  text: string;
}

export interface ListedEvent extends DecodedEvent {
  blockNumber: number;
  logIndex: number;
  transactionHash: Hash;
}

export interface ListedPoolTransaction {
  hash: Hash;
  from: Address;
  to: Address | null;
  nonce: number;
  value: Quantity;
  executable: boolean;
  text: string;
}

export interface ListedAccount {
  address: Address;
  balance: Quantity;
  nonce: number;
}
