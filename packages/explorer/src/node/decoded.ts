// The replies of the devnode_ methods. Amounts of wei are hex.

export type Value = string | boolean | Value[] | { [key: string]: Value };

export interface Param {
  name: string;
  type: string;
  value: Value;
  text: string;
}

export interface Call {
  contract: string | null;
  function: string | null;
  signature: string | null;
  arguments: Param[] | null;
  text: string;
}

export interface ChainEvent {
  address: string;
  contract: string | null;
  name: string | null;
  arguments: Param[] | null;
  topics: string[];
  data: string;
  text: string;
}

export interface Failure {
  text: string;
}

export interface Frame {
  type: string;
  to: string | null;
  value: string | null;
  gasUsed: number;
  output: string;
  call: Call;
  returns: Param[] | null;
  error: Failure | null;
  calls: Frame[];
}

export type Status = "success" | "failed" | "pending";

export interface BalanceChange {
  address: string;
  name: string | null;
  before: string;
  after: string;
}

export interface StorageChange extends BalanceChange {
  slot: string;
  variable: string | null;
}

export interface Decoded {
  status: Status;
  call: Call;
  events: ChainEvent[];
  error: Failure | null;
  console: string[];
  trace: Frame | null;
  balanceChanges: BalanceChange[];
  storageChanges: StorageChange[];
}

export interface StackFrame {
  address: string;
  contract: string | null;
  function: string | null;
  file: string | null;
  line: number | null;
  column: number | null;
  source: string | null;
}

export interface AbiParameter {
  name?: string;
  type: string;
  components?: AbiParameter[];
}

export interface AbiEntry {
  type: string;
  name?: string;
  inputs?: AbiParameter[];
  stateMutability?: string;
}

export interface Variable extends Param {
  slot: string | number;
}

export interface ContractState {
  contract: string | null;
  implementation: string | null;
  abi: AbiEntry[] | null;
  variables: Variable[] | null;
}

export interface ListedTransaction {
  hash: string;
  blockNumber: number | string;
  from: string;
  to: string | null;
  created: string | null;
  value: string;
  status: Status;
  gasUsed: number | string;
  text: string;
}

export interface ListedEvent extends ChainEvent {
  blockNumber: number;
  transactionHash: string;
  logIndex: number;
}

export interface PooledTransaction {
  hash: string;
  from: string;
  to: string | null;
  nonce: number;
  value: string;
  executable: boolean;
  text: string;
}

export interface Account {
  address: string;
  balance: string;
  nonce: number;
}

/** A page of a list that is read by offset. */
export interface Counted<T> {
  total: number;
  items: T[];
}
