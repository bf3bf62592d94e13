import type { ProviderRpcError } from "devnode";

const INVALID_PARAMS = -32602;
export const OUT_OF_GAS = "Transaction ran out of gas";

/** Hardhat's own classes, which its server and its plugins test errors for. */
export interface ErrorClasses {
  ProviderError: new (message: string, code: number) => Error;
  InvalidArgumentsError: new (message: string) => Error;
}

/** Converts devnode's refusal of a request into Hardhat's error for it. */
export function toProviderError(failure: ProviderRpcError & { transactionHash?: string }, classes: ErrorClasses): Error {
  const { code, message, transactionHash = null } = failure;
  const error = code === INVALID_PARAMS ? new classes.InvalidArgumentsError(message) : new classes.ProviderError(message, code);
  return Object.assign(error, { data: message === OUT_OF_GAS ? { data: "0x", transactionHash } : (failure.data as unknown) });
}

/** The other errors of a request are JavaScript's own, such as that for params with a cycle. */
export function isRpcError(error: unknown): error is ProviderRpcError {
  return typeof (error as { code?: unknown }).code === "number";
}
