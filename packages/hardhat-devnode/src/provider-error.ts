import type { ProviderRpcError } from "devnode";

const INVALID_PARAMS = -32602;

/** Hardhat's own classes, which its server and its plugins test errors for. */
export interface ErrorClasses {
  ProviderError: new (message: string, code: number) => Error;
  InvalidArgumentsError: new (message: string) => Error;
}

/** Converts devnode's refusal of a request into Hardhat's error for it. */
export function toProviderError({ code, message, data }: ProviderRpcError, classes: ErrorClasses): Error {
  const error = code === INVALID_PARAMS ? new classes.InvalidArgumentsError(message) : new classes.ProviderError(message, code);
  return Object.assign(error, { data: data as unknown });
}

/** The other errors of a request are JavaScript's own, such as that for params with a cycle. */
export function isRpcError(error: unknown): error is ProviderRpcError {
  return typeof (error as { code?: unknown }).code === "number";
}
