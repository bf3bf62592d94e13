// The contract that the tests verify: how to deploy it, and what a node says about it with and without its sources.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { TestContext } from "node:test";
import { fileURLToPath } from "node:url";
import { startDevnode, type RunningNode } from "../harness/node.ts";

/** hardhat-verify 3 refuses the ids 1337 and 31337. */
export const CHAIN_ID = 4242;
export const LIMIT = 100;
export const SOLCJS = fileURLToPath(new URL("node_modules/.bin/solcjs", import.meta.url));

export const SOURCES: Record<string, { content: string }> = Object.fromEntries(
  ["contracts/Limits.sol", "contracts/Vault.sol"].map((path) => [path, { content: readFileSync(new URL(path, import.meta.url), "utf8") }]),
);
const REVERT_LINE = SOURCES["contracts/Vault.sol"].content.split("\n").findIndex((line) => line.includes("revert OverLimit")) + 1;

/** The first account of the test mnemonic. */
const SENDER = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
/** The selector of `put(uint256)`. */
const PUT = "0x3f81a2c0";

/** Init code in hex, as a compiler gives it. */
export interface InitCode {
  vault: string;
  limits: string;
}

export interface Deployed {
  vault: string;
  limits: string;
}

export interface StackTrace {
  error: { name: string | null; text: string };
  frames: { contract: string | null; function: string | null; file: string | null; line: number | null; source: string | null }[];
}

export const word = (value: number): string => value.toString(16).padStart(64, "0");

/** A node that lasts until the test ends. */
export async function startNode(t: TestContext, ...flags: string[]): Promise<RunningNode> {
  const node = await startDevnode(...flags);
  t.after(() => node.stop());
  return node;
}

export function startVerifier(t: TestContext, ...flags: string[]): Promise<RunningNode> {
  return startNode(t, "--chain.chainId", String(CHAIN_ID), "--solc", SOLCJS, ...flags);
}

export async function deploy(node: RunningNode, code: InitCode): Promise<Deployed> {
  const create = async (data: string): Promise<string> => {
    const hash = await node.rpc("eth_sendTransaction", { from: SENDER, data: `0x${data.replace(/^0x/, "")}` });
    return (await node.rpc<{ contractAddress: string }>("eth_getTransactionReceipt", hash)).contractAddress;
  };
  const limits = await create(code.limits);
  return { limits, vault: await create(code.vault.replaceAll(/__\$\w{34}\$__/g, limits.slice(2)) + word(LIMIT)) };
}

/** The same code but for one bit of a constant. Its metadata hash is still that of the sources. */
export function altered(code: InitCode): InitCode {
  assert.match(code.vault, /62c0ffee/);
  return { ...code, vault: code.vault.replace("62c0ffee", "62c0ffef") };
}

/** Mines a `put` that fails, and returns its hash. */
export function overfill(node: RunningNode, vault: string): Promise<string> {
  return node.rpc("eth_sendTransaction", { from: SENDER, to: vault, gas: "0x30000", data: PUT + word(LIMIT + 1) });
}

export async function assertNoSources(node: RunningNode, hash: string): Promise<void> {
  const { error, frames } = await node.rpc<StackTrace>("devnode_stackTrace", hash);
  assert.notEqual(error.name, "OverLimit");
  assert.deepEqual([frames[0].contract, frames[0].line], [null, null]);
}

export async function assertDecoded(node: RunningNode, hash: string): Promise<StackTrace> {
  const trace = await node.rpc<StackTrace>("devnode_stackTrace", hash);
  assert.equal(trace.error.text, `OverLimit(amount: ${LIMIT + 1}, limit: ${LIMIT})`);
  assert.deepEqual([trace.frames[0].contract, trace.frames[0].function], ["Vault", "put"]);
  return trace;
}

export async function assertSources(node: RunningNode, hash: string): Promise<void> {
  const [{ file, line }] = (await assertDecoded(node, hash)).frames;
  assert.match(file ?? "no file", /Vault\.sol$/);
  assert.equal(line, REVERT_LINE);
}
