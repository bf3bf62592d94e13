import type { Json, JsonRpcRequest, JsonRpcResponse, RequestArguments } from "./json-rpc.js";
import type { Callback, EthereumProvider } from "./provider.js";
import type { Dialect, Method, Result } from "./results/index.js";
import type { InferredParams } from "./results/params.js";

/**
 * A provider whose results have exact types. Every provider is assignable to this type, so an annotation is enough:
 *
 * ```ts
 * const provider: TypedProvider = ganache.provider();
 * ```
 *
 * `Compat` is the value of the option `compat`, which decides the form of a few results.
 */
export interface TypedProvider<Compat extends Dialect = "ganache"> extends EthereumProvider {
  request<Name extends Method = Json, Params extends InferredParams = []>(args: {
    readonly method: Name;
    readonly params?: Params;
  }): Promise<Result<Name, Params, Compat>>;
  request(args: RequestArguments): Promise<Json>;

  send<Name extends Method, Params extends InferredParams = []>(
    method: Name,
    params?: Params,
  ): Promise<Result<Name, Params, Compat>>;
  send(method: string, params?: RequestArguments["params"]): Promise<Json>;
  send(payload: JsonRpcRequest, callback?: Callback<JsonRpcResponse>): undefined;
  send(payloads: readonly JsonRpcRequest[], callback?: Callback<JsonRpcResponse[]>): undefined;
}
