// The results of the `trace_` methods and of `flatCallTracer`.
import type { Address, Hash, Hex, Quantity } from "./hex.js";

/** One frame of a run, or a miner's reward. Its `type` tells the shapes apart. */
export type Trace = CallTrace | CreateTrace | SelfdestructTrace | RewardTrace;

/** A frame with its place in the chain. A reward belongs to no transaction. */
export type LocalizedTrace = Trace & {
  blockHash: Hash;
  blockNumber: number;
  transactionHash?: Hash | null;
  transactionPosition?: number | null;
};

/** A frame of `flatCallTracer`. It has no place in the chain when it comes from `debug_traceCall`. */
export type FlatCallFrame = WithOptionalResult<CallTrace | CreateTrace | SelfdestructTrace> & {
  blockHash: Hash | null;
  blockNumber: number;
  transactionHash: Hash | null;
  transactionPosition: number;
};

/** geth leaves out the result that Parity gives as `null`. */
type WithOptionalResult<T> = T extends Trace ? Omit<T, "result"> & { result?: NonNullable<T["result"]> } : never;

interface Frame {
  error?: string;
  subtraces: number;
  traceAddress: number[];
}

export interface CallTrace extends Frame {
  type: "call";
  action: { callType: string; from: Address; to: Address; value: Quantity; gas: Quantity; input: Hex };
  result: { gasUsed: Quantity; output: Hex } | null;
}

export interface CreateTrace extends Frame {
  type: "create";
  action: { creationMethod: string; from: Address; value: Quantity; gas: Quantity; init: Hex };
  /** A creation that reverts has `output` in place of an address and code. */
  result: { gasUsed: Quantity; address?: Address; code?: Hex; output?: Hex } | null;
}

export interface SelfdestructTrace extends Frame {
  type: "suicide";
  action: { address: Address; refundAddress: Address; balance: Quantity };
  result: null;
}

export interface RewardTrace extends Frame {
  type: "reward";
  action: { author: Address; rewardType: "block" | "uncle"; value: Quantity };
  result: null;
}

/** A kind of trace that the request did not name is `null` or empty. */
export interface TraceResults {
  output: Hex;
  trace: Trace[];
  stateDiff: Record<string, AccountDiff> | null;
  vmTrace: VmTrace | null;
}

export interface ReplayedTransaction extends TraceResults {
  transactionHash: Hash;
}

export interface AccountDiff {
  balance: Delta;
  nonce: Delta;
  code: Delta;
  storage: Record<string, Delta>;
}

/** A value is unchanged, added, removed or changed. */
export type Delta = "=" | { "+": Hex } | { "-": Hex } | { "*": { from: Hex; to: Hex } };

export interface VmTrace {
  code: Hex;
  ops: VmInstruction[];
}

export interface VmInstruction {
  pc: number;
  op: string;
  cost: number;
  ex: {
    used: number;
    push: Quantity[];
    mem: { off: number; data: Hex } | null;
    store: { key: Quantity; val: Quantity } | null;
  } | null;
  sub: VmTrace | null;
}
