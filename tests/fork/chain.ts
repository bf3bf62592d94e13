// What the tests do to any node: send, count, read.
import assert from "node:assert/strict";
import { encodeDeployData, encodeFunctionData, getContractAddress, toHex, type Abi } from "viem";
import { Counter, type Hex } from "../harness/contracts.ts";
import type { RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";

export const ALICE = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
export const BOB = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
export const STRANGER = `0x${"5a".repeat(20)}`;
/** Where Alice's first transaction deploys. */
export const COUNTER = getContractAddress({ from: ALICE, nonce: 0n }).toLowerCase();

export interface Log {
  data: Hex;
  topics: Hex[];
  blockNumber: Hex;
}

export type Request = [method: string, ...params: unknown[]];

export interface Receipt {
  contractAddress: Hex;
  transactionHash: Hex;
  blockHash: Hex;
  blockNumber: Hex;
  gasUsed: Hex;
  status: Hex;
  logs: Log[];
}

const abi = Counter.abi as Abi;

export async function send(node: RunningNode, fields: object): Promise<Receipt> {
  const hash = await node.rpc("eth_sendTransaction", { from: ALICE, gas: toHex(1_000_000), ...fields });
  return until(() => node.rpc<Receipt | null>("eth_getTransactionReceipt", hash));
}

/** Mines the transactions as one block, in their order, and returns their hashes. */
export async function sendAsOneBlock(node: RunningNode, transactions: object[]): Promise<Hex[]> {
  await node.rpc("evm_setAutomine", false);
  const hashes: Hex[] = [];
  for (const fields of transactions) hashes.push(await node.rpc("eth_sendTransaction", { from: ALICE, gas: toHex(300_000), ...fields }));
  await node.rpc("evm_mine");
  await node.rpc("evm_setAutomine", true);
  return hashes;
}

/** The fields of a call to each function of the contract at `to`. */
export const callsTo =
  (to: string, abi: unknown) =>
  (functionName: string, ...args: unknown[]) => ({ to, data: encodeFunctionData({ abi: abi as Abi, functionName, args }) });

/** Deploys as Alice, and returns the address. */
export async function deploy(node: RunningNode, { abi, bytecode }: { abi: unknown; bytecode: string }, ...args: unknown[]): Promise<Hex> {
  const data = encodeDeployData({ abi: abi as Abi, bytecode: `0x${bytecode.replace(/^0x/, "")}`, args });
  const { status, contractAddress } = await send(node, { data, gas: toHex(6_000_000) });
  assert.equal(status, "0x1");
  return contractAddress;
}

export const toCounter = callsTo(COUNTER, abi);
export const deployCounter = (node: RunningNode, start: bigint) =>
  send(node, { data: encodeDeployData({ abi, bytecode: Counter.bytecode, args: [start] }) });
export const add = (node: RunningNode, amount: bigint, from = ALICE) => send(node, { from, ...toCounter("add", amount) });

const tag = (block?: number) => (block === undefined ? "latest" : toHex(block));
export const count = async (node: RunningNode, block?: number) => Number(await node.rpc("eth_call", toCounter("count"), tag(block)));
export const balance = async (node: RunningNode, address: string, block?: number) =>
  BigInt(await node.rpc<Hex>("eth_getBalance", address, tag(block)));
export const height = async (node: RunningNode) => Number(await node.rpc("eth_blockNumber"));

/** The amounts of the counter's `Added` events. */
export const amounts = (logs: Log[]) => logs.map(({ data }) => Number(data.slice(0, 66)));
export const added = async (node: RunningNode, filter: object = { fromBlock: "0x0" }) => amounts(await node.rpc<Log[]>("eth_getLogs", filter));

/** The message of a request that has to fail. */
export async function refusal(node: RunningNode, method: string, ...params: unknown[]): Promise<string> {
  const { result, error } = await node.reply(method, ...params);
  assert.ok(error, `${method} gave ${JSON.stringify(result)}, not an error`);
  return error.message;
}
