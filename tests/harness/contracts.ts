// The committed builds of fixtures/contracts. `npm run build-contracts` in tests/clients makes them.
import { readFileSync } from "node:fs";

export type Hex = `0x${string}`;

export interface AbiParameter {
  name: string;
  type: string;
  internalType?: string;
  indexed?: boolean;
}

export interface AbiEntry {
  type: "constructor" | "error" | "event" | "function" | "receive";
  name?: string;
  inputs?: AbiParameter[];
  outputs?: AbiParameter[];
  stateMutability?: "nonpayable" | "payable" | "pure" | "view";
  anonymous?: boolean;
}

export interface Contract {
  abi: AbiEntry[];
  bytecode: Hex;
  deployedBytecode: Hex;
}

export const CONTRACTS_FOLDER = new URL("../../fixtures/contracts/", import.meta.url);

function loadContract(name: string): Contract {
  return JSON.parse(readFileSync(new URL(`${name}.json`, CONTRACTS_FOLDER), "utf8")) as Contract;
}

export const Calls = loadContract("Calls");
export const Counter = loadContract("Counter");
export const Token = loadContract("Token");
