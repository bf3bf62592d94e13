// Declares the JSON-RPC messages, and converts between them and JavaScript values.
import { isDate, isUint8Array } from "node:util/types";

/** This is `any` so that code which was written against Ganache's types for each method still compiles. */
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
  error?: JsonRpcError;
}

export interface JsonRpcError {
  code: number;
  message: string;
  data?: Json;
  name?: string;
  stack?: string;
}

export interface Reply {
  result?: unknown;
  error?: JsonRpcError;
}

export interface Notification {
  jsonrpc: "2.0";
  method: "eth_subscription";
  params: { subscription: string; result: Json };
}

export type ProviderRpcError = Error & JsonRpcError;

/** Every request has the same id, because the addon matches a reply to its request by a separate number. */
export function encodeRequest(method: string, params: unknown): string {
  return JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: toJsonValue(trimUndefined(params ?? [])) });
}

export function toHex(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString("hex")}`;
}

export function toError(failure: JsonRpcError): ProviderRpcError {
  return Object.assign(new Error(failure.message), withErrorName(failure));
}

/** Adds Ganache's name for an EVM error. The `data` of a call's error is a hex string, and a transaction's is an object. */
function withErrorName(failure: JsonRpcError): JsonRpcError {
  if (failure.code !== -32000 || !failure.message.startsWith("VM Exception")) return failure;
  return { name: typeof failure.data === "object" ? "RuntimeError" : "CallError", ...failure };
}

/** Drops trailing `undefined` params. They stand for omitted arguments, and JSON would turn them into `null`. */
function trimUndefined(params: unknown): unknown {
  if (!Array.isArray(params) || params.at(-1) !== undefined) return params;
  return params.slice(0, params.findLastIndex((param) => param !== undefined) + 1);
}

function toJsonValue(value: unknown): unknown {
  if (typeof value === "bigint") return value < 0n ? value.toString() : `0x${value.toString(16)}`;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(toJsonValue);
  if (ArrayBuffer.isView(value) && isUint8Array(value)) return toHex(value);
  if (typeof (value as { toJSON?: unknown }).toJSON === "function") return isDate(value) ? value.getTime() : value;
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) copy[key] = toJsonValue(copy[key]);
  return copy;
}
