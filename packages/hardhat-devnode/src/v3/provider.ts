import { EventEmitter } from "node:events";
import type { ProviderRpcError } from "devnode";
import { gasLimits } from "../gas-limits.js";
import { Network } from "../network.js";
import { PluginError } from "../plugin-error.js";
import { isRpcError, toProviderError } from "../provider-error.js";
import type { NetworkSettings } from "../settings.js";
import { SolidityError, describe, isExecutionFailure, type ExecutionFailure } from "../solidity-error.js";
import type { Errors, RequestHooks, RpcRequest, RpcResponse } from "./hardhat.js";

const INVALID_PARAMS = -32602;

/** Hardhat 3 adds a name, the Solidity frames as text, and geth's code for a revert, by which viem knows one. */
class CodedSolidityError extends SolidityError {
  static {
    this.prototype.name = "SolidityError";
  }

  readonly code = 3;
  readonly solidityStack: string;

  constructor(failure: ExecutionFailure) {
    super(failure);
    this.solidityStack = failure.stackTrace.map(describe).join("\n");
  }
}

/** The provider that takes the place of Hardhat 3's own network in a connection. */
export class Provider extends EventEmitter {
  /** Hardhat's gas handler reads these two, for a send whose gas cannot be estimated. */
  readonly defaultTransactionGasLimit: bigint;
  isBlockGasLimitEnforced: boolean;

  readonly #errors: Errors;
  readonly #hooks: RequestHooks;
  #network: Network | undefined;
  #lastId = 0;

  static async start(settings: NetworkSettings, hardhatVersion: string, errors: Errors, hooks?: RequestHooks): Promise<Provider> {
    const provider = new Provider(settings, errors, hooks ?? ((request, answer) => answer(request)));
    provider.#network = await Network.start(settings, hardhatVersion, provider);
    return provider;
  }

  private constructor(settings: NetworkSettings, errors: Errors, hooks: RequestHooks) {
    super();
    this.defaultTransactionGasLimit = gasLimits(settings).defaultGas;
    this.isBlockGasLimitEnforced = settings.blockGasLimit !== false;
    this.#errors = errors;
    this.#hooks = hooks;
  }

  async request({ method, params = [] }: { method: string; params?: unknown }): Promise<unknown> {
    this.#open();
    if (!Array.isArray(params)) throw new this.#errors.ProviderError(`the params of ${method} must be a list`, INVALID_PARAMS);
    const { result, error } = await this.#hooks({ jsonrpc: "2.0", id: ++this.#lastId, method, params }, this.#answer);
    // The network's own failures are thrown, so this one is from a plugin that answered in its place.
    if (error) throw Object.assign(new this.#errors.ProviderError(error.message, error.code), { data: error.data });
    if (method === "evm_revert") this.emit("hardhatNetworkRevertSnapshot");
    if (method === "evm_setBlockGasLimit") this.isBlockGasLimitEnforced = true;
    return result;
  }

  send(method: string, params?: unknown[]): Promise<unknown> {
    return this.request({ method, params });
  }

  /** A failure is in the response, and the callback's first argument is always `null`. */
  sendAsync({ id, method, params }: RpcRequest, callback: (error: null, response: RpcResponse) => void): void {
    const responded = this.request({ method, params }).then(
      (result) => ({ result }),
      (error: Error) => {
        const { message, name, stack } = error;
        return { error: { code: isRpcError(error) ? error.code : -1, message, data: { name, stack } } };
      },
    );
    // The callback runs outside the promise, so that what it throws is an uncaught exception and not a rejection.
    void responded.then((outcome) => process.nextTick(callback, null, { jsonrpc: "2.0", id, ...outcome }));
  }

  /** The task `node` calls this when the project is built again. */
  async addCompilationResult(solcVersion: string, input: unknown, output: unknown): Promise<void> {
    await this.#open().request("hardhat_addCompilationResult", [solcVersion, input, output]);
  }

  async close(): Promise<void> {
    const network = this.#network;
    this.#network = undefined;
    this.removeAllListeners();
    await network?.close();
  }

  readonly #answer = async ({ id, method, params = [] }: RpcRequest): Promise<RpcResponse> => {
    try {
      return { jsonrpc: "2.0", id, result: await this.#open().request(method, params as unknown[]) };
    } catch (error) {
      throw isRpcError(error) ? this.#toError(error) : error;
    }
  };

  #toError(error: ProviderRpcError): Error {
    const data = error.data as { reason?: string } | undefined;
    const { InternalCallOutOfGasError } = this.#errors;
    if (data?.reason === "InternalCallOutOfGas" && InternalCallOutOfGasError)
      return Object.assign(new InternalCallOutOfGasError(), { data });
    return isExecutionFailure(error) ? new CodedSolidityError(error) : toProviderError(error, this.#errors);
  }

  #open(): Network {
    if (!this.#network) throw new PluginError("the connection has been closed: create another");
    return this.#network;
  }
}
