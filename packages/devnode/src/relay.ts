// Forwards a fork's upstream requests to the provider that the option `fork.provider` gives.
import type { JsonRpcError, Json, JsonRpcRequest, Reply } from "./json-rpc.js";

type Send = (payload: Json, callback: (error: Json, response?: Json) => void) => unknown;

/** This is an EIP-1193 provider, or an older provider that takes a callback. */
export type ForkProvider = { request(args: Json): Promise<unknown> } | { sendAsync: Send } | { send: Send };

/** Ids are unique across chains, because several chains may share a provider that matches replies to requests by id. */
let lastId = 0;

export function isForkProvider(value: unknown): value is ForkProvider {
  return ["request", "sendAsync", "send"].some((name) => hasMethod(value, name));
}

/** Returns the reply as JSON, and never rejects. A batch is sent as single requests, because EIP-1193 has no batches. */
export async function relay(provider: ForkProvider, message: string): Promise<string> {
  const parsed = JSON.parse(message) as JsonRpcRequest | JsonRpcRequest[];
  if (!Array.isArray(parsed)) return forward(provider, parsed);
  return `[${(await Promise.all(parsed.map((item) => forward(provider, item)))).join()}]`;
}

async function forward(provider: ForkProvider, { id, method, params = [] }: JsonRpcRequest): Promise<string> {
  try {
    return JSON.stringify({ jsonrpc: "2.0", id, result: (await request(provider, method, params)) ?? null });
  } catch (thrown) {
    const { code, message } = Object(thrown) as Partial<JsonRpcError>;
    const error = { code: Number.isInteger(code) ? code : -32603, message: String(message ?? thrown) };
    return JSON.stringify({ jsonrpc: "2.0", id, error });
  }
}

async function request(provider: ForkProvider, method: string, params: object): Promise<unknown> {
  const payload = { jsonrpc: "2.0", id: `devnode-${++lastId}`, method, params };
  if (hasMethod(provider, "request")) {
    // web3.js 4's providers take a full JSON-RPC request here, and return a full JSON-RPC response.
    const result = await provider.request(payload);
    return typeof result === "object" && result !== null && "jsonrpc" in result ? resultOf(result as Reply) : result;
  }
  const send = hasMethod(provider, "sendAsync") ? provider.sendAsync : provider.send;
  const reply = await new Promise<Reply>((resolve) => {
    send.call(provider, payload, (error: JsonRpcError | null, response?: Reply) =>
      resolve(error ? { error } : (response ?? {})),
    );
  });
  return resultOf(reply);
}

function resultOf({ result, error }: Reply): unknown {
  if (error) throw Object.assign(new Error(error.message ?? error), { code: error.code });
  return result;
}

function hasMethod<Name extends string>(
  value: unknown,
  name: Name,
): value is Record<Name, (...args: Json[]) => unknown> {
  return typeof (Object(value) as Record<string, unknown>)[name] === "function";
}
