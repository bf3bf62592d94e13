// Asks the provider of `fork.provider` what the chain wants to know of its upstream.
import type { Failure, Json, JsonRpcRequest, Reply } from "./json-rpc.js";

type Send = (payload: Json, callback: (error: Json, response?: Json) => void) => unknown;

/** One of EIP-1193, or an older one that takes a callback. */
export type ForkProvider = { request(args: Json): Promise<unknown> } | { sendAsync: Send } | { send: Send };

/** Providers with a socket find a reply's request by its id, and several chains may share one. */
let lastId = 0;

export function isForkProvider(value: unknown): value is ForkProvider {
  return ["request", "sendAsync", "send"].some((name) => hasMethod(value, name));
}

/** Gives the text of the reply, and never fails. A batch is split, since EIP-1193 has none. */
export async function relay(provider: ForkProvider, message: string): Promise<string> {
  const asked = JSON.parse(message) as JsonRpcRequest | JsonRpcRequest[];
  if (!Array.isArray(asked)) return answer(provider, asked);
  return `[${(await Promise.all(asked.map((request) => answer(provider, request)))).join()}]`;
}

async function answer(provider: ForkProvider, { id, method, params = [] }: JsonRpcRequest): Promise<string> {
  try {
    return JSON.stringify({ jsonrpc: "2.0", id, result: (await ask(provider, method, params)) ?? null });
  } catch (thrown) {
    const { code, message } = Object(thrown) as Partial<Failure>;
    const error = { code: Number.isInteger(code) ? code : -32603, message: String(message ?? thrown) };
    return JSON.stringify({ jsonrpc: "2.0", id, error });
  }
}

async function ask(provider: ForkProvider, method: string, params: object): Promise<unknown> {
  const payload = { jsonrpc: "2.0", id: `devnode-${++lastId}`, method, params };
  if (hasMethod(provider, "request")) {
    // web3.js 4's providers need a whole request here, and give a whole reply.
    const result = await provider.request(payload);
    return typeof result === "object" && result !== null && "jsonrpc" in result ? resultOf(result as Reply) : result;
  }
  const send = hasMethod(provider, "sendAsync") ? provider.sendAsync : provider.send;
  const reply = await new Promise<Reply>((resolve) => {
    send.call(provider, payload, (error: Failure | null, response?: Reply) =>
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
