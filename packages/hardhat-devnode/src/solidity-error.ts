import { inspect } from "node:util";
import type { ProviderRpcError, Rpc } from "devnode";
import { OUT_OF_GAS } from "./provider-error.js";

/** devnode's error for a call, an estimate or a transaction that ran and failed. */
export type ExecutionFailure = ProviderRpcError & { stackTrace: Rpc.StackFrame[]; transactionHash?: string };

/** Hardhat reports running out of gas as it does a refusal, with no frames. */
export function isExecutionFailure(error: ProviderRpcError): error is ExecutionFailure {
  return "stackTrace" in error && error.message !== OUT_OF_GAS;
}

export interface StackTraceEntry {
  address: string;
  /** This is absent if no build has the code at the address. */
  sourceReference?: { sourceName: string; contract: string | undefined; function: string | undefined; line: number };
}

/** An error whose `stack` starts with the Solidity frames, and which has the fields of Hardhat's error of this name. */
export class SolidityError extends Error {
  /** The outermost frame comes first. */
  readonly stackTrace: StackTraceEntry[];
  /** This is the revert data, in hex. */
  readonly data: string;
  readonly transactionHash: string | undefined;

  constructor(failure: ExecutionFailure) {
    super(failure.message);
    const data = failure.data as string | { data?: string } | undefined;
    this.data = (typeof data === "object" ? data.data : data) ?? "0x";
    this.transactionHash = failure.transactionHash;
    this.stackTrace = failure.stackTrace.map(toEntry).reverse();
    // A revert reason may hold any text, so the end of the message is found by its length and not by the first "at".
    const stack = this.stack ?? "";
    const end = Math.max(0, stack.indexOf(`: ${this.message}`)) + 2 + this.message.length;
    const frames = failure.stackTrace.map((frame) => `\n    at ${describe(frame)}`);
    this.stack = stack.slice(0, end) + frames.join("") + stack.slice(end);
  }

  /** Printing the error shows its stack alone, which says all that the fields do. */
  [inspect.custom](): string | undefined {
    return this.stack;
  }
}

/** Returns the frame in the form of a line of a JavaScript stack, such as `Shop.buy (contracts/Shop.sol:31)`. */
export function describe({ address, contract, function: name, file, line }: Rpc.StackFrame): string {
  if (file === null) return `${contract ?? "<UnrecognizedContract>"}.${name ?? "<unknown>"} (${address})`;
  // Hardhat 3 gives the compiler the project's own files under this prefix.
  return `${contract === null ? "" : `${contract}.`}${name ?? "<unknown>"} (${file.replace(/^project\//, "")}:${line})`;
}

function toEntry({ address, contract, function: name, file, line }: Rpc.StackFrame): StackTraceEntry {
  if (file === null || line === null) return { address };
  const sourceReference = { sourceName: file, contract: contract ?? undefined, function: name ?? undefined, line };
  return { address, sourceReference };
}
