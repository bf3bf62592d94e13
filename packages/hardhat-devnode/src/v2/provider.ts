import { EventEmitter } from "node:events";
import { Network } from "../network.js";
import { PluginError } from "../plugin-error.js";
import { isRpcError, toProviderError, type ErrorClasses } from "../provider-error.js";
import type { NetworkSettings } from "../settings.js";
import { SolidityError, isExecutionFailure } from "../solidity-error.js";
import { TRACE_OPTIONS_INDEX, traceInOldForm } from "./struct-logs.js";

const INVALID_INPUT = -32000;

/** The EIP-1193 provider that takes the place of Hardhat 2's own network. */
export class Provider extends EventEmitter {
  #network!: Network;

  static async start(settings: NetworkSettings, hardhatVersion: string, errors: ErrorClasses): Promise<Provider> {
    const provider = new Provider(errors);
    provider.#network = await Network.start(settings, hardhatVersion, provider);
    return provider;
  }

  private constructor(private readonly errors: ErrorClasses) {
    super();
  }

  async request({ method, params = [] }: { method: string; params?: unknown }): Promise<unknown> {
    if (!Array.isArray(params)) throw new this.errors.ProviderError(`the params of ${method} must be a list`, INVALID_INPUT);
    let result: unknown;
    try {
      result = await this.#ask(method, params);
    } catch (error) {
      if (!isRpcError(error)) throw error;
      throw isExecutionFailure(error) ? new SolidityError(error) : toProviderError(error, this.errors);
    }
    // Plugins listen for these, to forget what they know of the chain.
    if (method === "evm_revert") this.emit("hardhatNetworkRevertSnapshot");
    if (method === "hardhat_reset") this.emit("hardhatNetworkReset");
    return result;
  }

  #ask(method: string, params: unknown[]): Promise<unknown> {
    const index = TRACE_OPTIONS_INDEX.get(method);
    if (index === undefined) return this.#network.request(method, params);
    const leading = Array.from({ length: index }, (_, position) => params[position] ?? null);
    return traceInOldForm(params[index] ?? {}, (options) => this.#network.request(method, [...leading, options]));
  }

  /** smock and hardhat-tracer look here for the EVM of Hardhat's own network. */
  get _node(): never {
    throw new PluginError("another plugin needs the EVM of Hardhat's own network: run it with HARDHAT_DEVNODE=off");
  }
}
