// This package runs a local Ethereum chain in the Node process, with the interface of Ganache 7.
import type { ProviderOptions, ServerOptions } from "./options.js";
import { EthereumProvider } from "./provider.js";
import type * as Rpc from "./results/index.js";
import { Server } from "./server.js";

export type { JsonRpcRequest, JsonRpcResponse, ProviderRpcError, RequestArguments } from "./json-rpc.js";
export type { Logger, ProviderOptions, ServerOptions } from "./options.js";
export type { EthereumProvider as Provider, InitialAccount, ProviderEvents } from "./provider.js";
export type { TypedProvider } from "./typed-provider.js";
export type { Rpc };
export type { StepData, VmConsoleLogEvent, VmEvent, VmStepEvent } from "./vm-events.js";
export { ServerStatus } from "./server.js";
export { EthereumProvider, Server };

/** Starts a chain, which takes requests at once. It throws if an option is wrong. */
export function provider<Flavor = unknown>(options?: ProviderOptions<Flavor>): EthereumProvider {
  return new EthereumProvider(options);
}

/** Starts a chain that `listen` then serves. It throws if an option is wrong. */
export function server<Flavor = unknown>(options?: ServerOptions<Flavor>): Server<Flavor> {
  return new Server(options);
}

export default { provider, server };
