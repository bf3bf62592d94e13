// Where `--compat ganache` answers otherwise on purpose: Ganache's bugs, and what holds in every dialect of devnode.
import { gwei, word } from "./scripts/cast.ts";

export interface Deviation {
  step: string;
  /** Such as `result.logs.0.data`. It covers all beneath it; an empty path covers the whole reply. */
  path: string;
  reason: string;
  /** devnode's value there, where a rule gives one. */
  instead?: unknown;
}

const inSteps = (steps: string[], rest: Omit<Deviation, "step">) => steps.map((step) => ({ step, ...rest }));

const PENDING_PRICE = {
  reason: "The execution API gives a pending transaction's fee cap as its gasPrice.",
  instead: gwei(9),
};

export const DEVIATIONS: Deviation[] = [
  { step: "client version", path: "result", reason: "Every dialect ends its version with devnode's own." },
  {
    step: "take a snapshot after reverting",
    path: "result",
    reason: "Ganache reuses snapshot ids, so a stale id reverts to the wrong snapshot.",
    instead: "0x3",
  },
  {
    step: "unknown method",
    path: "error.code",
    reason: "JSON-RPC 2.0 has -32601 for this. Ganache gives -32700, the parse error.",
    instead: -32601,
  },
  {
    step: "pending block",
    path: "result",
    reason: "The pending block is the next one. Ganache gives the latest.",
    instead: "0x9",
  },
  {
    step: "pending nonce with a pool",
    path: "result",
    reason: "The pending nonce counts the pool in geth. Ganache gives the latest.",
    instead: "0x2",
  },
  {
    step: "defaults of a transfer",
    path: "result.tipFitsCap",
    reason: "Ganache fills in a tip above the fee cap, which EIP-1559 makes invalid.",
    instead: true,
  },
  ...inSteps(["transaction by Number and index", "transaction by Hash and index"], {
    path: "result.gasPrice",
    reason: "Ganache gives 0 here, but the price paid (base fee and tip) when asked by the transaction's hash.",
    instead: gwei(0.875 + 2),
  }),
  { step: "pending transaction", path: "result.gasPrice", ...PENDING_PRICE },
  {
    step: "pool with pending and queued",
    path: "result.pending.0xd03ea8624c8c5987235048901fb614fdca89b117.0.gasPrice",
    ...PENDING_PRICE,
  },
  ...inSteps(["index past the end by Number", "index past the end by Hash"], {
    path: "",
    reason: "Ganache throws a TypeError where the execution API has null.",
    instead: { result: null },
  }),
  ...inSteps(["empty slot", "slot of a stranger"], {
    path: "result",
    reason: "A slot is 32 bytes. Ganache gives 0x for an empty one.",
    instead: word(0),
  }),
  {
    step: "second receipt of a block",
    path: "result.logs.0.logIndex",
    reason: "A log's index counts through the block. In receipts Ganache counts through the transaction.",
    instead: "0x1",
  },
  {
    step: "block with a failed transaction",
    path: "result.receiptsRoot",
    reason: "RLP encodes a status of 0 as the empty string (EIP-658). Ganache encodes a zero byte.",
  },
  {
    step: "trace",
    path: "result.structLogs.9.memory",
    reason: "A step shows memory before its opcode runs, as in geth. Ganache has already grown it for the MSTORE.",
    instead: [],
  },
  ...inSteps(["fee history", "fee history back to genesis"], {
    path: "result.gasUsedRatio",
    reason: "Ganache cuts the ratio off after 16 decimals.",
  }),
  {
    step: "block before London",
    path: "result.withdrawals",
    reason: "Blocks have withdrawals from Shanghai on (EIP-4895). Ganache lists them on every hardfork.",
  },
  ...["error.message", "error.data"].map((path) => ({
    step: "send with a fee under the base fee",
    path,
    reason: "Ganache accepts the transaction, mines an empty block for it, and appends the state of its VM to the error.",
  })),
  {
    step: "send with another chain's id",
    path: "",
    reason: "geth refuses it. Ganache ignores the field and mines the transaction.",
  },
  {
    step: "raw send with a used nonce of zero",
    path: "",
    reason: "Ganache takes a signed nonce of zero for a missing one, and mines the transaction.",
  },
];
