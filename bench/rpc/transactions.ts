// Sending from the accounts that all three nodes unlock.
import assert from "node:assert/strict";
import type { Hex } from "../../tests/harness/contracts.ts";
import type { Client } from "./client.ts";

export const ALICE = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
const RECEIPT_TIMEOUT = 30_000;

export interface Receipt {
  transactionHash: Hex;
  blockNumber: Hex;
  contractAddress: Hex;
  status: Hex;
  logs: unknown[];
}

export interface Block {
  number: Hex;
  stateRoot: Hex;
}

export const hex = (value: number | bigint): Hex => `0x${value.toString(16)}`;

/** An address that has no key and no code, and differs for each index. */
export const stranger = (index: number): Hex => `0x5a${index.toString(16).padStart(38, "0")}`;

/** A transfer of one wei. */
export const payment = (to: Hex, from: Hex = ALICE) => ({ from, to, value: "0x1", gas: "0x5208" });

/** Polls, because Anvil answers a send before it has mined it. */
export async function receiptOf(client: Client, hash: string): Promise<Receipt> {
  const deadline = performance.now() + RECEIPT_TIMEOUT;
  do {
    const receipt = await client.rpc<Receipt | null>("eth_getTransactionReceipt", hash);
    if (!receipt) continue;
    assert.equal(receipt.status, "0x1", "a transaction failed");
    return receipt;
  } while (performance.now() < deadline);
  throw new Error(`${hash} was not mined`);
}

export async function send(client: Client, transaction: object): Promise<Receipt> {
  return receiptOf(client, await client.rpc("eth_sendTransaction", transaction));
}

export const height = async (client: Client) => Number(await client.rpc("eth_blockNumber"));
export const balance = async (client: Client, address: Hex) => Number(await client.rpc("eth_getBalance", address, "latest"));
export const blockAt = (client: Client, tag: string) => client.rpc<Block>("eth_getBlockByNumber", tag, false);

export async function revert(client: Client, snapshot: string): Promise<void> {
  assert.equal(await client.rpc<boolean>("evm_revert", snapshot), true, "a revert was refused");
}
