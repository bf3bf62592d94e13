// Transactions, their receipts and logs, and the pool.
import type { Address, Hash, Hex, Quantity } from "./hex.js";

/** Which of the optional fields a transaction has depends on its type. */
export interface UnsignedTransaction {
  type: Quantity;
  chainId?: Quantity;
  from: Address;
  /** This is `null` for a creation. */
  to: Address | null;
  nonce: Quantity;
  value: Quantity;
  gas: Quantity;
  gasPrice?: Quantity;
  maxFeePerGas?: Quantity;
  maxPriorityFeePerGas?: Quantity;
  maxFeePerBlobGas?: Quantity;
  input: Hex;
  accessList?: AccessListEntry[];
  blobVersionedHashes?: Hash[];
  authorizationList?: Authorization[];
}

/** The fields that name a block and an index are `null` while the transaction is in the pool. */
export interface Transaction extends UnsignedTransaction, DepositFields {
  hash: Hash;
  blockHash: Hash | null;
  blockNumber: Quantity | null;
  blockTimestamp?: Quantity | null;
  transactionIndex: Quantity | null;
  gasPrice: Quantity;
  v: Quantity;
  r: Quantity;
  s: Quantity;
  yParity?: Quantity;
}

/** What an OP Stack deposit, of type `0x7e`, has beyond other transactions. */
export interface DepositFields {
  sourceHash?: Hash;
  /** The wei that its sender gets before it runs. */
  mint?: Quantity;
  isSystemTx?: boolean;
  /** A mined deposit has this from Canyon on. */
  depositReceiptVersion?: Quantity;
}

export interface FilledTransaction {
  /** These are the bytes to hash and sign. */
  raw: Hex;
  /** A request with `blobs` gets them back, with their commitments and proofs. */
  tx: UnsignedTransaction & { blobs?: Hex[]; commitments?: Hex[]; proofs?: Hex[] };
}

export interface AccessListEntry {
  address: Address;
  storageKeys: Hash[];
}

/** A signed delegation of an account's code (EIP-7702). */
export interface Authorization {
  chainId: Quantity;
  address: Address;
  nonce: Quantity;
  yParity: Quantity;
  r: Quantity;
  s: Quantity;
}

export interface Receipt extends OpReceiptFields {
  transactionHash: Hash;
  transactionIndex: Quantity;
  blockHash: Hash;
  blockNumber: Quantity;
  /** Only Anvil's dialect has this field. */
  blockTimestamp?: number;
  type: Quantity;
  from: Address;
  to: Address | null;
  contractAddress: Address | null;
  /** Before Byzantium a receipt has `root` in place of `status` (EIP-658). */
  status?: "0x0" | "0x1";
  root?: Hash;
  gasUsed: Quantity;
  cumulativeGasUsed: Quantity;
  effectiveGasPrice: Quantity;
  /** On the OP Stack from Jovian on, this is the transaction's DA footprint. */
  blobGasUsed?: Quantity;
  blobGasPrice?: Quantity;
  logs: Log[];
  logsBloom: Hex;
}

/** What a receipt has on an OP Stack chain: the first two fields for a deposit, and the others for any other transaction. */
export interface OpReceiptFields {
  depositNonce?: Quantity;
  /** This is present from Canyon on. */
  depositReceiptVersion?: Quantity;
  /** The wei paid for the transaction's data, on top of `gasUsed` times `effectiveGasPrice`. */
  l1Fee?: Quantity;
  l1GasUsed?: Quantity;
  l1GasPrice?: Quantity;
  /** A decimal fraction such as `"0.684"`, before Ecotone. */
  l1FeeScalar?: string;
  /** This and the two scalars after it are present from Ecotone on. */
  l1BlobBaseFee?: Quantity;
  l1BaseFeeScalar?: Quantity;
  l1BlobBaseFeeScalar?: Quantity;
  /** This and the constant are present from Isthmus on. */
  operatorFeeScalar?: Quantity;
  operatorFeeConstant?: Quantity;
  /** This is present from Jovian on. */
  daFootprintGasScalar?: Quantity;
}

export interface Log {
  address: Address;
  topics: Hash[];
  data: Hex;
  blockHash: Hash;
  blockNumber: Quantity;
  /** Ganache's dialect leaves this field out. */
  blockTimestamp?: Quantity;
  transactionHash: Hash;
  transactionIndex: Quantity;
  logIndex: Quantity;
  removed: boolean;
}

/** A pending transaction can be mined now, and a queued one waits for an earlier nonce. */
export interface Pool<Content> {
  pending: Content;
  queued: Content;
}

/** The keys are nonces in decimal. */
export type ByNonce<Item> = Record<string, Item>;
/** The keys are addresses, which have checksums in some dialects. */
export type BySender<Item> = Record<string, ByNonce<Item>>;
