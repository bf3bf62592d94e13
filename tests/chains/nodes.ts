// Nodes that last for one test, and the requests that the tests share.
import { createRequire } from "node:module";
import type { TestContext } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { toHex, type Hex } from "viem";
import { newFolder } from "../harness/folders.ts";
import { startAnvil } from "../harness/foundry.ts";
import { MNEMONIC, startDevnode, type RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";

export type Node = Pick<RunningNode, "rpc">;
export type Flags = (string | number | bigint)[];
/** A block, a transaction or a receipt, as far as its fields are hex. */
export type Fields = Record<string, Hex>;

export const ALICE = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
export const BOB = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
export const [GWEI, ETHER] = [10n ** 9n, 10n ** 18n];

/** An address of one repeated byte. */
export const address = (byte: string): Hex => `0x${byte.repeat(20)}`;
export const word = (value: bigint | number) => toHex(value, { size: 32 });

export async function devnode(t: TestContext, ...flags: Flags): Promise<RunningNode> {
  const node = await startDevnode("--mnemonic", MNEMONIC, ...flags.map(String));
  t.after(() => node.stop());
  return node;
}

export async function anvil(t: TestContext, ...flags: Flags): Promise<RunningNode> {
  const node = await startAnvil(import.meta.url, "--accounts", "2", "--cache-path", newFolder(), ...flags.map(String));
  t.after(() => node.stop());
  return node;
}

/** Hardhat's OP Stack chain, in this process. */
export async function hardhat(t: TestContext, hardfork: string): Promise<Node> {
  const { createHardhatRuntimeEnvironment } = await import(pathToFileURL(createRequire(import.meta.url).resolve("hardhat/hre")).href);
  const op = { type: "edr-simulated", chainType: "op", hardfork, throwOnTransactionFailures: false };
  const runtime = await createHardhatRuntimeEnvironment({ networks: { op } }, {}, fileURLToPath(new URL(".", import.meta.url)));
  const connection = await runtime.network.create("op");
  t.after(() => connection.close());
  return { rpc: (method, ...params) => connection.provider.request({ method, params }) };
}

export const balance = async (node: Node, account: string) => BigInt(await node.rpc<Hex>("eth_getBalance", account, "latest"));
export const latest = (node: Node) => node.rpc<Fields>("eth_getBlockByNumber", "latest", false);
export const setSlot = (node: Node, account: string, slot: bigint | number, value: bigint) => node.rpc("hardhat_setStorageAt", account, toHex(slot), word(value));

/** Mines a block, and returns it. */
export async function mine(node: Node): Promise<Fields> {
  await node.rpc("evm_mine");
  return latest(node);
}

/** Anvil replies with the hash before it has mined the transaction. */
export const receiptOf = (node: Node, hash: unknown) => until(() => node.rpc<Fields | null>("eth_getTransactionReceipt", hash));

export const send = async (node: Node, transaction: object) => receiptOf(node, await node.rpc("eth_sendTransaction", { from: ALICE, ...transaction }));
export const sendRaw = async (node: Node, bytes: Hex) => receiptOf(node, await node.rpc("eth_sendRawTransaction", bytes));

/** The named fields of `object`, with `undefined` for those that it lacks. */
export const pick = (object: Record<string, unknown>, names: string[]) => Object.fromEntries(names.map((name) => [name, object[name]]));
