// An observation is all that the model reads from a node between two steps.
import { getContractAddress, toHex, type Hex } from "viem";
import type { Client } from "./client.ts";

export interface Transaction {
  hash: Hex;
  from: Hex;
  to: Hex | null;
  nonce: Hex;
  maxFeePerGas: Hex;
  maxPriorityFeePerGas: Hex;
  blockHash: Hex | null;
}

export interface Block {
  number: Hex;
  hash: Hex;
  parentHash: Hex;
  timestamp: Hex;
  transactions: Transaction[];
}

export interface Log {
  blockNumber: Hex;
  blockHash: Hex;
  logIndex: Hex;
  topics: Hex[];
  removed: boolean;
}

export interface Receipt {
  transactionHash: Hex;
  blockHash: Hex;
  status: Hex;
  contractAddress: Hex | null;
  logs: Log[];
}

export interface Account {
  address: Hex;
  balance: Hex;
  nonce: number;
  pendingNonce: number;
  /** This is the code at the address of the account's next deployment. */
  codeAtNextDeployment: Hex;
}

export interface Observation {
  blocks: Block[];
  receipts: Receipt[];
  pool: Transaction[];
  accounts: Account[];
}

type PoolContent = Record<"pending" | "queued", Record<Hex, Record<string, Transaction>>>;

export const headOf = ({ blocks }: Observation) => blocks[blocks.length - 1];
export const minedIn = ({ blocks }: Observation) => blocks.flatMap((block) => block.transactions);
export const logsIn = ({ receipts }: Observation) => receipts.flatMap((receipt) => receipt.logs);

export async function observe(client: Client, addresses: Hex[]): Promise<Observation> {
  const [blocks, pool, accounts] = await Promise.all([
    readBlocks(client),
    readPool(client),
    Promise.all(addresses.map((address) => readAccount(client, address))),
  ]);
  const receipts = await Promise.all(blocks.map(({ number }) => client.rpc<Receipt[]>("eth_getBlockReceipts", number)));
  return { blocks, receipts: receipts.flat(), pool, accounts };
}

async function readBlocks(client: Client): Promise<Block[]> {
  const read = (block: string) => client.rpc<Block>("eth_getBlockByNumber", block, true);
  const [first, last] = (await Promise.all([read("earliest"), read("latest")])).map((block) => Number(block.number));
  return Promise.all(Array.from({ length: last - first + 1 }, (_, index) => read(toHex(first + index))));
}

/** The pool is sorted, so that a seed picks the same transaction from it in every run. */
async function readPool(client: Client): Promise<Transaction[]> {
  const { pending, queued } = await client.rpc<PoolContent>("txpool_content");
  return [...Object.values(pending), ...Object.values(queued)]
    .flatMap((byNonce) => Object.values(byNonce))
    .sort((a, b) => a.from.localeCompare(b.from) || Number(a.nonce) - Number(b.nonce));
}

async function readAccount(client: Client, address: Hex): Promise<Account> {
  const [balance, nonce, pendingNonce] = await Promise.all([
    client.rpc<Hex>("eth_getBalance", address, "latest"),
    client.rpc<Hex>("eth_getTransactionCount", address, "latest"),
    client.rpc<Hex>("eth_getTransactionCount", address, "pending"),
  ]);
  const codeAtNextDeployment = await client.rpc<Hex>("eth_getCode", getContractAddress({ from: address, nonce: BigInt(nonce) }), "latest");
  return { address, balance, nonce: Number(nonce), pendingNonce: Number(pendingNonce), codeAtNextDeployment };
}
