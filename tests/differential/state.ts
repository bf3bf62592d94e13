// Reads what a user can see of a chain, and leaves out the hashes, which no two nodes share.
import { RECIPIENT, SENDERS, STRANGER } from "./actors.ts";
import { hex, type Client, type Fields } from "./client.ts";
import type { Dialect } from "./peers/peer.ts";

export interface Block {
  number: number;
  timestamp: number;
  gasLimit: number;
  gasUsed: number;
  baseFeePerGas: number;
  transactions: { receipt: Fields }[];
}

export interface State {
  /** The latest block comes first, and its parent second. */
  blocks: Block[];
  accounts: Record<string, { balance: string; nonce: number }>;
  /** The key of a pooled transaction is its sender and its nonce. */
  pool: Record<string, Fields>;
  automine: boolean;
}

const TRANSACTION_FIELDS = ["from", "nonce", "type", "gas", "value", "maxFeePerGas", "maxPriorityFeePerGas"];
const RECEIPT_FIELDS = ["status", "gasUsed", "cumulativeGasUsed", "effectiveGasPrice", "contractAddress"];

const select = (fields: Fields, names: string[]): Fields => Object.fromEntries(names.filter((name) => fields[name]).map((name) => [name, fields[name]]));

function summarise(transaction: Fields): Fields {
  return select(transaction, transaction.maxFeePerGas ? TRANSACTION_FIELDS : [...TRANSACTION_FIELDS, "gasPrice"]);
}

async function readBlock(client: Client, tag: string): Promise<Block | undefined> {
  const block = await client.result<(Fields & { transactions: Fields[] }) | null>("eth_getBlockByNumber", tag, true);
  if (!block) return undefined;
  const transactions = block.transactions.map(async (transaction) => {
    const receipt = await client.result<Fields | null>("eth_getTransactionReceipt", transaction.hash);
    return { ...summarise(transaction), receipt: select(receipt ?? {}, RECEIPT_FIELDS) };
  });
  return {
    number: Number(block.number),
    timestamp: Number(block.timestamp),
    gasLimit: Number(block.gasLimit),
    gasUsed: Number(block.gasUsed),
    baseFeePerGas: Number(block.baseFeePerGas ?? 0),
    transactions: await Promise.all(transactions),
  };
}

async function readBlocks(client: Client): Promise<Block[]> {
  const head = await readBlock(client, "latest");
  const parent = head?.number ? await readBlock(client, hex(head.number - 1)) : undefined;
  return [head, parent].filter((block) => block !== undefined);
}

async function readAccounts(client: Client): Promise<State["accounts"]> {
  const entries = [...SENDERS, STRANGER, RECIPIENT].map(async (address) => {
    const [balance, nonce] = await Promise.all(["eth_getBalance", "eth_getTransactionCount"].map((method) => client.result(method, address, "latest")));
    return [address, { balance, nonce: Number(nonce) }];
  });
  return Object.fromEntries(await Promise.all(entries));
}

async function readPool(client: Client, dialect: Dialect): Promise<State["pool"]> {
  const transactions =
    dialect === "hardhat"
      ? await client.result<Fields[]>("eth_pendingTransactions")
      : Object.values(await client.result<Record<string, Record<string, Record<string, Fields>>>>("txpool_content"))
          .flatMap((bySender) => Object.values(bySender))
          .flatMap((byNonce) => Object.values(byNonce));
  return Object.fromEntries(transactions.map((transaction) => [`${transaction.from}/${Number(transaction.nonce)}`, summarise(transaction)]));
}

export async function readState(client: Client, dialect: Dialect): Promise<State> {
  const [blocks, accounts, pool, automine] = await Promise.all([
    readBlocks(client),
    readAccounts(client),
    readPool(client, dialect),
    client.result<boolean>(dialect === "ganache" ? "eth_mining" : `${dialect}_getAutomine`),
  ]);
  return { blocks, accounts, pool, automine };
}
