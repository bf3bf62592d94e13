// Blocks and their fees. An optional field is absent before the hardfork that brings it, or in some dialects.
import type { Address, Hash, Hex, Quantity } from "./hex.js";
import type { Transaction } from "./transactions.js";

/** `OwnHash` includes `null` where the block may be the pending one, which has no hash. */
export interface Header<OwnHash = Hash> {
  number: Quantity;
  hash: OwnHash;
  parentHash: Hash;
  timestamp: Quantity;
  miner: Address;
  gasLimit: Quantity;
  gasUsed: Quantity;
  baseFeePerGas?: Quantity;
  stateRoot: Hash;
  transactionsRoot: Hash;
  receiptsRoot: Hash;
  sha3Uncles: Hash;
  logsBloom: Hex;
  difficulty: Quantity;
  totalDifficulty?: Quantity;
  extraData: Hex;
  mixHash: Hash;
  nonce: Hex;
  withdrawalsRoot?: Hash;
  blobGasUsed?: Quantity;
  excessBlobGas?: Quantity;
  parentBeaconBlockRoot?: Hash;
  requestsHash?: Hash;
  blockAccessListHash?: Hash;
  slotNumber?: Quantity;
}

/** `Item` is `Hash` for a block that lists hashes, and `Transaction` for one with full transactions. */
export interface Block<Item = Hash | Transaction, OwnHash = Hash> extends Header<OwnHash> {
  size: Quantity;
  uncles: Hash[];
  withdrawals?: Withdrawal[];
  transactions: Item[];
}

export interface Withdrawal {
  index: Quantity;
  validatorIndex: Quantity;
  address: Address;
  /** The amount is in gwei (EIP-4895). */
  amount: Quantity;
}

/** One account's entry in a block's access list (EIP-7928). */
export interface AccountAccesses {
  address: Address;
  storageChanges: { key: Hex; changes: IndexedValue[] }[];
  storageReads: Hex[];
  balanceChanges: IndexedValue[];
  nonceChanges: IndexedValue[];
  codeChanges: { index: Quantity; code: Hex }[];
}

/** Index 0 is before the block's transactions, and 1 is the first of them. */
interface IndexedValue {
  index: Quantity;
  value: Hex;
}

export interface FeeHistory {
  oldestBlock: Quantity;
  /** The last entry is for the block after the range. */
  baseFeePerGas: Quantity[];
  gasUsedRatio: number[];
  baseFeePerBlobGas?: Quantity[];
  blobGasUsedRatio?: number[];
  /** This is present when the request names percentiles, and always in Anvil's dialect. */
  reward?: Quantity[][];
}
