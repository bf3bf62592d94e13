// JSON-RPC messages, and their way from and to JavaScript's values.
import { isDate, isUint8Array } from "node:util/types";

/** As loose as it must be for code that was written against Ganache's type for each method. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Json = any;

export interface RequestArguments {
  readonly method: string;
  readonly params?: readonly unknown[] | object;
}

export interface JsonRpcRequest extends RequestArguments {
  readonly id?: string | number | null;
  readonly jsonrpc?: string;
}

export interface JsonRpcResponse {
  id: Json;
  jsonrpc: "2.0";
  result?: Json;
  error?: Failure;
}

export interface Failure {
  code: number;
  message: string;
  data?: Json;
  name?: string;
  stack?: string;
}

export interface Reply {
  result?: unknown;
  error?: Failure;
}

export interface Notification {
  jsonrpc: "2.0";
  method: "eth_subscription";
  params: { subscription: string; result: Json };
}

export type ProviderRpcError = Error & Failure;

/** Replies come in order, so one id does for all. */
export function encodeRequest(method: string, params: unknown): string {
  return JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: plain(withoutOmitted(params ?? [])) });
}

export function toHex(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString("hex")}`;
}

export function toError(failure: Failure): ProviderRpcError {
  return Object.assign(new Error(failure.message), named(failure));
}

/** Ganache names the errors of its EVM: a call's has the returned bytes as its data, and a transaction's an object. */
function named(failure: Failure): Failure {
  if (failure.code !== -32000 || !failure.message.startsWith("VM Exception")) return failure;
  return { name: typeof failure.data === "object" ? "RuntimeError" : "CallError", ...failure };
}

/** An `undefined` at the end is an argument left out, which `null` is not. */
function withoutOmitted(params: unknown): unknown {
  if (!Array.isArray(params) || params.at(-1) !== undefined) return params;
  return params.slice(0, params.findLastIndex((param) => param !== undefined) + 1);
}

function plain(value: unknown): unknown {
  if (typeof value === "bigint") return value < 0n ? value.toString() : `0x${value.toString(16)}`;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(plain);
  if (ArrayBuffer.isView(value) && isUint8Array(value)) return toHex(value);
  if (typeof (value as { toJSON?: unknown }).toJSON === "function") return isDate(value) ? value.getTime() : value;
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) copy[key] = plain(copy[key]);
  return copy;
}
