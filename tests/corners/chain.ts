// A node that lasts for one test, and short ways to put code and transactions on it.
import assert from "node:assert/strict";
import type { TestContext } from "node:test";
import { toBeHex } from "ethers";
import { startDevnode, type RunningNode } from "../harness/node.ts";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Replies are untyped JSON.
export type Json = any;

export const ALICE = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
export const ALICE_KEY = "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";
export const BOB = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
export const BOB_KEY = "0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d";
export const CREATE2_DEPLOYER = "0x4e59b44847b379578588920ca78fbf26c0b4956c";
/** An address with no account. */
export const STRANGER = `0x${"5e".repeat(20)}`;

export const hex = (value: number | bigint) => `0x${value.toString(16)}`;
export const word = (value: number | bigint | string) => toBeHex(value, 32);
/** Opcodes that return the top of the stack. */
export const RETURN_TOP = "60005260206000f3";
/** Opcodes that make a CALL (f1) or a CALLCODE (f2) with no data, and drop its result. */
export const callTo = (to: string, wei = 0, opcode = "f1") => `5f5f5f5f60${toBeHex(wei).slice(2)}73${to.slice(2)}5a${opcode}50`;

export class Chain {
  #installed = 0;
  constructor(readonly node: RunningNode) {}

  rpc(method: string, ...params: unknown[]): Promise<Json> {
    return this.node.rpc(method, ...params);
  }

  /** The message of a request that must fail. */
  async error(method: string, ...params: unknown[]): Promise<string> {
    const { result, error } = await this.node.reply(method, ...params);
    assert.ok(error, `${method} gave ${JSON.stringify(result)?.slice(0, 200)}`);
    return error.message;
  }

  /** Puts code at a new address. */
  async install(opcodes: string): Promise<string> {
    const address = toBeHex(0xc0de0000 + ++this.#installed, 20);
    await this.rpc("anvil_setCode", address, `0x${opcodes}`);
    return address;
  }

  /** Sends a transaction, by default from Alice, and gives its hash. */
  send(tx: object): Promise<string> {
    return this.rpc("eth_sendTransaction", { from: ALICE, ...tx });
  }

  /** Sends a transaction, and gives its receipt. */
  async mine(tx: object): Promise<Json> {
    return this.receipt(await this.send(tx));
  }

  receipt(hash: string): Promise<Json> {
    return this.rpc("eth_getTransactionReceipt", hash);
  }

  /** Sends a transaction, and gives its trace. */
  async trace(tx: object, options: object = {}): Promise<Json> {
    return this.rpc("debug_traceTransaction", await this.send({ gas: hex(500_000), ...tx }), options);
  }

  block(id = "latest"): Promise<Json> {
    return this.rpc("eth_getBlockByNumber", id, false);
  }

  async balance(address: string, id = "latest"): Promise<bigint> {
    return BigInt(await this.rpc("eth_getBalance", address, id));
  }
}

export async function start(test: TestContext, ...flags: string[]): Promise<Chain> {
  const node = await startDevnode(...flags);
  test.after(() => node.stop());
  return new Chain(node);
}
