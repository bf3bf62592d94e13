// The fields that the explorer reads from the standard methods' replies. Quantities are hex.
import { isHash, quantity } from "../format.ts";
import { rpc } from "./socket.ts";

export interface Block {
  number: string;
  hash: string;
  parentHash: string;
  stateRoot: string;
  timestamp: string;
  miner: string;
  gasUsed: string;
  gasLimit: string;
  baseFeePerGas?: string | null;
  size: string;
  transactions: string[];
}

export interface Transaction {
  hash: string;
  type?: string;
  from: string;
  to: string | null;
  nonce: string;
  value: string;
  gas: string;
  input: string;
}

export interface Receipt {
  blockNumber: string;
  status?: string;
  gasUsed: string;
  effectiveGasPrice?: string;
  blobGasUsed?: string | null;
  blobGasPrice?: string | null;
  contractAddress: string | null;
}

export interface Metadata {
  snapshots: Record<string, [number: number, hash: string]>;
  forkedNetwork: { forkBlockNumber: number } | null;
}

/** By hash or by number. */
export function getBlock(id: string | bigint): Promise<Block | null> {
  return isHash(String(id)) ? rpc("eth_getBlockByHash", id, false) : rpc("eth_getBlockByNumber", quantity(id), false);
}

export const getTransaction = (hash: string) => rpc<Transaction | null>("eth_getTransactionByHash", hash);
export const getReceipt = (hash: string) => rpc<Receipt | null>("eth_getTransactionReceipt", hash);
export const getMetadata = () => rpc<Metadata>("anvil_metadata");
