import type { Description, ChainEvent } from "./addon.js";
import { Connection } from "./connection.js";
import { Deferred } from "./deferred.js";
import { Emitter, type EventData, type EventName, type Listener, type OneOrMany } from "./emitter.js";
import { toFlags, type Flag } from "./flags.js";
import { toError, type Json, type JsonRpcRequest, type JsonRpcResponse, type Notification } from "./json-rpc.js";
import type { ProviderRpcError, RequestArguments } from "./json-rpc.js";
import { withKeys } from "./keyless-accounts.js";
import { nest } from "./nesting.js";
import type { Logger, NestedOptions, ProviderOptions } from "./options.js";
import { resolveOptions, type ResolvedOptions } from "./resolved-options.js";
import { invokeCallback } from "./user-callback.js";
import { VmEventDecoder, type VmConsoleLogEvent, type VmEvent, type VmStepEvent } from "./vm-events.js";

export interface ProviderEvents {
  connect: undefined;
  disconnect: undefined;
  /** This is emitted if the chain fails to start. */
  error: Error;
  message: { type: "eth_subscription"; data: Notification["params"] };
  data: Notification;
  /** The text of a `console.log` in a mined transaction, a call or a failed estimate. Control characters are not escaped. */
  "devnode:console.log": string;
  "ganache:vm:tx:before": VmEvent;
  "ganache:vm:tx:step": VmStepEvent;
  "ganache:vm:tx:console.log": VmConsoleLogEvent;
  "ganache:vm:tx:after": VmEvent;
}

export interface InitialAccount {
  secretKey: string;
  balance: bigint;
  unlocked: boolean;
}

/**
 * Results are `any` here, because any narrower type would refuse some program that runs correctly. `TypedProvider` has
 * the exact types. Lists are spelled out, so that the callbacks of their methods have types.
 */
type Result<Method> = Method extends "eth_accounts" | "personal_listAccounts"
  ? string[]
  : Method extends "eth_getLogs" | "eth_getFilterLogs" | "eth_getFilterChanges"
    ? Json[]
    : Json;
export type Callback<Response> = (error: ProviderRpcError | null, response: Response) => unknown;

const VM_EVENTS_WITHOUT_STEPS = ["ganache:vm:tx:before", "ganache:vm:tx:console.log", "ganache:vm:tx:after"];

/** A server uses these keys to reach its provider's chain. The package does not export them. */
export const CONNECTION = Symbol("connection");
export const STOPPED = Symbol("stopped");

/** `branch` passes this to the constructor in place of options, which keeps the public signature unchanged. */
class BranchOf {
  constructor(readonly parent: EthereumProvider) {}
}

/** An EIP-1193 provider with a chain of its own. */
export class EthereumProvider extends Emitter<ProviderEvents> {
  /** @internal */
  readonly [CONNECTION]: Connection;
  /** @internal */
  readonly [STOPPED]: Promise<void>;
  readonly #options: NestedOptions;
  readonly #logger: Logger | undefined;
  readonly #isBranch: boolean;
  readonly #start = new Deferred();
  readonly #stop = new Deferred();
  #description: Description | undefined;
  #stopFailure: Error | undefined;
  #decoder = new VmEventDecoder();

  constructor(given?: ProviderOptions) {
    super();
    const parent = given instanceof BranchOf ? given.parent : undefined;
    const options = (this.#options = parent ? parent.#options : nest(given ?? {}));
    this.#logger = options.logging.logger ?? (options.logging.quiet ? undefined : console);
    this.#isBranch = parent !== undefined;
    this[STOPPED] = this.#stop.promise;
    this[CONNECTION] = new Connection({
      origin: parent ? parent[CONNECTION] : this.#flags(),
      upstream: options.fork.provider,
      isEager: options.miner.instamine !== "strict",
      onEvent: (message) => this.#onEvent(message),
      onNotification: (notification) => {
        this.emitSync("message", { type: notification.method, data: notification.params });
        this.emitSync("data", notification);
      },
    });
  }

  // This must be declared `async`, because web3.js 4 recognises an EIP-1193 provider by that.
  async request<Method extends string>({
    method,
    params,
  }: RequestArguments & { readonly method: Method }): Promise<Result<Method>> {
    const { result, error } = await this[CONNECTION].request(method, params);
    if (error) throw toError(error);
    return result as Result<Method>;
  }

  send<Method extends string>(method: Method, params?: RequestArguments["params"]): Promise<Result<Method>>;
  send(payload: JsonRpcRequest, callback?: Callback<JsonRpcResponse>): undefined;
  send(payloads: readonly JsonRpcRequest[], callback?: Callback<JsonRpcResponse[]>): undefined;
  send(first: string | OneOrMany<JsonRpcRequest>, second?: object): Promise<unknown> | undefined {
    if (typeof first === "string") return this.request({ method: first, params: second });
    if (typeof second !== "function")
      throw new TypeError("No callback provided: a payload needs one, or else use request({ method, params })");
    const callback = second as Callback<unknown>;
    if (Array.isArray(first)) {
      // web3.js drops all responses of a batch if it is given an error, so each failure stays in its own response.
      const answers = Promise.all(first.map((payload: JsonRpcRequest) => this.#respond(payload)));
      void answers.then((all) =>
        invokeCallback(
          callback,
          null,
          all.map(([, response]) => response),
        ),
      );
    } else {
      void this.#respond(first as JsonRpcRequest).then((answer) => invokeCallback(callback, ...answer));
    }
    return undefined;
  }

  sendAsync(payload: JsonRpcRequest, callback?: Callback<JsonRpcResponse>): undefined;
  sendAsync(payloads: readonly JsonRpcRequest[], callback?: Callback<JsonRpcResponse[]>): undefined;
  sendAsync(payload: Json, callback?: Callback<Json>): undefined {
    // Some tools replace `this.send` with a call to `sendAsync`, so calling it here would recurse forever.
    EthereumProvider.prototype.send.call(this, payload as JsonRpcRequest[], callback);
  }

  /** Returns the accounts that the chain started with, keyed by their addresses in lower case. */
  getInitialAccounts(): Record<string, InitialAccount> {
    const { accounts } = this.#describe();
    return Object.fromEntries(
      accounts.map(({ address, secretKey, balance, unlocked }) => [
        address,
        { secretKey, balance: BigInt(balance), unlocked },
      ]),
    );
  }

  getOptions(): ResolvedOptions {
    return resolveOptions(this.#options, this.#describe().mnemonic, this.#logger);
  }

  /**
   * Returns a provider on an independent copy of this chain, which includes the writes requested so far. The copy is
   * kept in memory, and starts with no snapshots or subscriptions. Its cost does not depend on the size of the chain.
   */
  branch(): this {
    return new EthereumProvider(new BranchOf(this) as ProviderOptions) as this;
  }

  /** Resolves when the chain has started, and rejects if the start fails. Requests may be sent before that. */
  initialize(): Promise<void> {
    return this.#start.promise;
  }

  /** Answers the requests made so far, saves the chain, and frees its port and database. It needs no `this`, as in Ganache. */
  readonly disconnect = (): Promise<void> => {
    this[CONNECTION].stop();
    return this.#stop.promise;
  };

  /**
   * Does what `disconnect` does, but blocks, as a listener of the process's `exit` must. It throws if saving fails.
   * A fork through `fork.provider` is refused, because its requests need the event loop.
   */
  disconnectSync(): void {
    if (this.#options.fork.provider) throw new Error("Cannot block while fork.provider may be needed: use disconnect().");
    this[CONNECTION].stopSync();
    if (this.#stopFailure) throw this.#stopFailure;
  }

  /** The promise for `connect` rejects if the chain fails to start. */
  override once<Name extends EventName<ProviderEvents>>(
    names: OneOrMany<Name>,
    listener?: Listener<EventData<ProviderEvents, Name>>,
  ): Promise<EventData<ProviderEvents, Name>> {
    const event = super.once(names, listener);
    if (names !== "connect") return event;
    const connected = this.#start.promise.then(() => event);
    connected.catch(() => {});
    return connected;
  }

  protected override listenersChanged(): void {
    const wantsSteps = this.listenerCount("ganache:vm:tx:step") > 0;
    this[CONNECTION].setVmEventDetail(wantsSteps ? 2 : this.listenerCount(VM_EVENTS_WITHOUT_STEPS) > 0 ? 1 : 0);
  }

  async #respond(payload: JsonRpcRequest | undefined): Promise<[ProviderRpcError | null, JsonRpcResponse]> {
    const id = payload?.id;
    try {
      return [null, { id, jsonrpc: "2.0", result: (await this.request(payload as RequestArguments)) as unknown }];
    } catch (thrown) {
      const error = thrown as ProviderRpcError;
      return [error, { id, jsonrpc: "2.0", error: { ...error, message: error.message, code: error.code ?? -32600 } }];
    }
  }

  /** As in Ganache, `quiet` silences only the default logger. */
  #flags(): Flag[] {
    const options = this.#options;
    return toFlags({ ...options, wallet: withKeys(options), logging: { ...options.logging, quiet: !this.#logger } });
  }

  #describe(): Description {
    return (this.#description ??= this[CONNECTION].describe());
  }

  #onEvent(message: ChainEvent): void {
    switch (message.event) {
      case "started":
        if (this.#logger && !this.#isBranch) for (const notice of this.#describe().notices) this.#log(notice);
        this.#start.settle();
        return this.emitSync("connect", undefined);
      case "failed": {
        const error = new Error(message.message);
        this.#start.settle(error);
        return this.emitSync("error", error);
      }
      case "stopped":
        this.#stopFailure = message.error === null ? undefined : new Error(message.error);
        this.#stop.settle(this.#stopFailure);
        return this.emitSync("disconnect", undefined);
      case "log":
        return this.#log(message.text);
      case "print":
        return this.emitSync("devnode:console.log", message.text);
      case "before":
        this.#decoder = new VmEventDecoder();
        return this.emitSync("ganache:vm:tx:before", { context: this.#decoder.context });
      case "steps":
        for (const step of message.steps) this.emitSync("ganache:vm:tx:step", this.#decoder.step(step));
        return;
      case "console":
        return this.emitSync("ganache:vm:tx:console.log", this.#decoder.consoleLog(message.values));
      case "after":
        return this.emitSync("ganache:vm:tx:after", { context: this.#decoder.context });
    }
  }

  #log(text: string): void {
    invokeCallback(() => this.#logger?.log(text));
  }
}
