// The results of the `debug_trace` methods.
import type { Address, Hash, Hex, Quantity } from "./hex.js";

/** Struct logs in the form of every dialect but Ganache's. */
export interface StructLogTrace {
  structLogs: StructLog[];
  gas: number;
  failed: boolean;
  returnValue: Hex;
}

export interface StructLog {
  pc: number;
  op: string;
  depth: number;
  gas: number;
  gasCost: number;
  stack?: Quantity[];
  memory?: Hex[];
  storage?: Record<string, Hex>;
  returnData?: Hex;
  refund?: number;
  error?: string;
}

export interface GanacheStructLogTrace {
  structLogs: GanacheStructLog[];
  gas: Quantity;
  returnValue: string;
  storage: Record<string, string>;
}

/** The words of the stack, the memory and the storage have no `0x` in this form. */
export interface GanacheStructLog {
  pc: number;
  op: string;
  depth: number;
  gas: Quantity;
  gasCost: number;
  stack: string[];
  memory: string[];
  /** This is `null` under `disableStorage`. */
  storage: Record<string, string> | null;
  returnData?: Hex;
  error: string;
}

/** The result of `callTracer`. */
export interface CallFrame {
  type: string;
  from: Address;
  to?: Address;
  value?: Quantity;
  gas: Quantity;
  gasUsed: Quantity;
  executionGasUsed?: Quantity;
  stateGasUsed?: Quantity;
  gasRefund?: Quantity;
  input: Hex;
  output?: Hex;
  error?: string;
  revertReason?: string;
  calls?: CallFrame[];
  /** Logs are listed only under `withLog`. */
  logs?: { address: Address; topics: Hash[]; data: Hex; position: Quantity; index: Quantity }[];
}

/** The result of `erc7562Tracer`. */
export interface Erc7562Frame extends CallFrame {
  accessedSlots: {
    reads: Record<string, Hex[]>;
    writes: Record<string, number>;
    transientReads: Record<string, number>;
    transientWrites: Record<string, number>;
  };
  extCodeAccessInfo: Address[];
  /** The keys are opcodes in hex. */
  usedOpcodes: Record<string, number>;
  contractSize: Record<string, { contractSize: number; opcode: number }>;
  outOfGas: boolean;
  /** The top frame lists the preimages of the whole transaction. */
  keccak?: Hex[];
  calls?: Erc7562Frame[];
}

/** The result of `prestateTracer`. The keys are addresses. */
export type Prestate = Record<string, PrestateAccount>;

export interface PrestateAccount {
  balance?: Quantity;
  nonce?: number;
  code?: Hex;
  codeHash?: Hash;
  storage?: Record<string, Hex>;
}

/** The result of `prestateTracer` under `diffMode`. */
export interface PrestateDiff {
  pre: Prestate;
  post: Prestate;
}

/** One transaction's entry in the trace of a block. */
export interface TracedTransaction<Trace> {
  txHash: Hash;
  result: Trace;
}
