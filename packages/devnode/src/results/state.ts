// Accounts, storage and proofs.
import type { Address, Hash, Hex, Quantity } from "./hex.js";

export interface Account {
  nonce: Quantity;
  balance: Quantity;
  storageRoot: Hash;
  codeHash: Hash;
}

export interface AccountInfo {
  nonce: Quantity;
  balance: Quantity;
  code: Hex;
}

/** A Merkle proof of an account and some of its slots (EIP-1186). */
export interface Proof {
  address: Address;
  accountProof: Hex[];
  balance: Quantity;
  nonce: Quantity;
  codeHash: Hash;
  storageHash: Hash;
  storageProof: StorageProof[];
}

export interface StorageProof {
  key: Hex;
  value: Quantity;
  proof: Hex[];
}

export interface StorageRange {
  /** Each slot is listed under the hash of its key. */
  storage: Record<string, { key: Hex; value: Hex }>;
  nextKey: Hash | null;
}

/** Accounts as geth dumps them. */
export interface StateDump {
  /** The state root has no `0x`. */
  root: string;
  /** The keys are addresses with checksums. */
  accounts: Record<string, DumpedAccount>;
  /** This is the start of the next page, if there is one. */
  next?: Hash;
}

export interface DumpedAccount {
  address: Address;
  /** This is the hash of the address. */
  key: Hash;
  /** The balance is in decimal. */
  balance: string;
  nonce: number;
  root: Hash;
  codeHash: Hash;
  code?: Hex;
  /** The values have no `0x`. */
  storage?: Record<string, string>;
}
