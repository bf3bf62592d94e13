// These are the published builds of the ERC-4337 reference contracts, version 0.7.
import { createRequire } from "node:module";
import type { Abi, Hex } from "viem";

export interface Artifact {
  abi: Abi;
  bytecode: Hex;
}

const load = (name: string) => createRequire(import.meta.url)(`@account-abstraction/contracts/artifacts/${name}.json`) as Artifact;

export const EntryPoint = load("EntryPoint");
export const SimpleAccount = load("SimpleAccount");
export const SimpleAccountFactory = load("SimpleAccountFactory");

const OPCODES = { CALLER: "33", TIMESTAMP: "42" };

/** Builds an account that runs one opcode in its validation, and then accepts any operation by returning a zero word. */
export function accountThatRuns(opcode: keyof typeof OPCODES): Artifact {
  // After the opcode come POP, PUSH1 32, PUSH1 0 and RETURN.
  const runtimeCode = `${OPCODES[opcode]}5060206000f3`;
  // The init code stores those 7 bytes at the end of the first word of memory, and returns them.
  return { abi: [], bytecode: `0x66${runtimeCode}60005260076019f3` };
}
