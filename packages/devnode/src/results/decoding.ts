// The results of the methods that decode with the project's builds. A name is `null` when no build gives it.
import type { Address, Hash, Hex, Quantity } from "./hex.js";

/** An integer is a decimal string, and a struct or a mapping is an object. */
export type DecodedValue = string | boolean | DecodedValue[] | { [key: string]: DecodedValue };

export interface DecodedParam {
  name: string;
  type: string;
  value: DecodedValue;
  text: string;
}

export interface DecodedCall {
  contract: string | null;
  function: string | null;
  signature: string | null;
  arguments: DecodedParam[] | null;
  text: string;
}

export interface DecodedEvent {
  address: Address;
  contract: string | null;
  name: string | null;
  arguments: DecodedParam[] | null;
  topics: Hash[];
  data: Hex;
  text: string;
}

export interface DecodedError {
  name: string | null;
  arguments: DecodedParam[] | null;
  data: Hex;
  text: string;
}

export interface DecodedFrame {
  type: string;
  from: Address;
  to: Address | null;
  value: Quantity;
  gasUsed: number;
  input: Hex;
  output: Hex;
  call: DecodedCall;
  returns: DecodedParam[] | null;
  error: DecodedError | null;
  calls: DecodedFrame[];
}

export interface DecodedTransaction {
  status: "success" | "failed" | "pending";
  call: DecodedCall;
  events: DecodedEvent[];
  error: DecodedError | null;
  console: string[];
  /** This is `null` while the transaction is in the pool. */
  trace: DecodedFrame | null;
  balanceChanges: BalanceChange[];
  storageChanges: StorageChange[];
}

export interface BalanceChange {
  address: Address;
  name: string | null;
  before: Quantity;
  after: Quantity;
}

export interface StorageChange {
  address: Address;
  name: string | null;
  slot: Hex;
  variable: string | null;
  before: Hex;
  after: Hex;
}

export interface StackTrace {
  error: DecodedError | null;
  /** The innermost frame comes first. */
  frames: StackFrame[];
}

export interface StackFrame {
  address: Address;
  contract: string | null;
  function: string | null;
  file: string | null;
  line: number | null;
  column: number | null;
  source: string | null;
}

export interface ContractState {
  contract: string | null;
  implementation: Address | null;
  abi: { type: string; [key: string]: unknown }[] | null;
  variables: (DecodedParam & { slot: Quantity })[] | null;
}
