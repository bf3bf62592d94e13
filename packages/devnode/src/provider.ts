import type { Description, ChainEvent } from "./addon.js";
import { callOut } from "./call-out.js";
import { Connection } from "./connection.js";
import { Emitter, type EventData, type EventName, type Listener, type OneOrMany } from "./emitter.js";
import { toFlags, type Flag } from "./flags.js";
import { toError, type Json, type JsonRpcRequest, type JsonRpcResponse, type Notification } from "./json-rpc.js";
import type { ProviderRpcError, RequestArguments } from "./json-rpc.js";
import { withKeys } from "./keyless-accounts.js";
import { nest } from "./nesting.js";
import type { Logger, NestedOptions, ProviderOptions } from "./options.js";
import { Outcome } from "./outcome.js";
import { resolveOptions, type ResolvedOptions } from "./resolved-options.js";
import { Run, type VmConsoleLogEvent, type VmEvent, type VmStepEvent } from "./vm-events.js";

export interface ProviderEvents {
  connect: undefined;
  disconnect: undefined;
  /** The start has failed. */
  error: Error;
  message: { type: "eth_subscription"; data: Notification["params"] };
  data: Notification;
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

const RUN_EVENTS = ["ganache:vm:tx:before", "ganache:vm:tx:console.log", "ganache:vm:tx:after"];

/** How a server reaches its provider's chain. */
export const CONNECTION = Symbol("connection");
export const STOPPED = Symbol("stopped");

/** Stands in for the options of a provider that is a branch. */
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
  readonly #start = new Outcome();
  readonly #stop = new Outcome();
  #description: Description | undefined;
  #run = new Run();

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
        this.tell("message", { type: notification.method, data: notification.params });
        this.tell("data", notification);
      },
    });
  }

  // web3.js 4 takes only an `async` function for the `request` of EIP-1193.
  async request<Method extends string>({
    method,
    params,
  }: RequestArguments & { readonly method: Method }): Promise<Result<Method>> {
    const { result, error } = await this[CONNECTION].ask(method, params);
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
      // web3.js drops all responses of a batch if it is given an error, so each failure stays in its own.
      const answers = Promise.all(first.map((payload: JsonRpcRequest) => this.#answer(payload)));
      void answers.then((all) =>
        callOut(
          callback,
          null,
          all.map(([, response]) => response),
        ),
      );
    } else {
      void this.#answer(first as JsonRpcRequest).then((answer) => callOut(callback, ...answer));
    }
    return undefined;
  }

  sendAsync(payload: JsonRpcRequest, callback?: Callback<JsonRpcResponse>): undefined;
  sendAsync(payloads: readonly JsonRpcRequest[], callback?: Callback<JsonRpcResponse[]>): undefined;
  sendAsync(payload: Json, callback?: Callback<Json>): undefined {
    // Not `this.send`: tools replace that with a call to `sendAsync`.
    EthereumProvider.prototype.send.call(this, payload as JsonRpcRequest[], callback);
  }

  /** By lower-case address. */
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
   * Gives a provider on a copy of this chain, as the requests made so far leave it. The copy goes its own way, in memory
   * and without the snapshots and subscriptions. It costs the same however large the chain is.
   */
  branch(): this {
    return new EthereumProvider(new BranchOf(this) as ProviderOptions) as this;
  }

  /** Settles with the start. A request need not wait for it. */
  initialize(): Promise<void> {
    return this.#start.promise;
  }

  /** Answers the requests made so far, and frees the chain, its port and its database. It is bound, as in Ganache. */
  readonly disconnect = (): Promise<void> => {
    this[CONNECTION].stop();
    return this.#stop.promise;
  };

  /** A wait for `connect` ends with an error if the start fails. */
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
    this[CONNECTION].follow(
      this.listenerCount("ganache:vm:tx:step") > 0 ? 2 : this.listenerCount(RUN_EVENTS) > 0 ? 1 : 0,
    );
  }

  async #answer(payload: JsonRpcRequest | undefined): Promise<[ProviderRpcError | null, JsonRpcResponse]> {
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
        return this.tell("connect", undefined);
      case "failed": {
        const error = new Error(message.message);
        this.#start.settle(error);
        return this.tell("error", error);
      }
      case "stopped":
        this.#stop.settle(message.error === null ? undefined : new Error(message.error));
        return this.tell("disconnect", undefined);
      case "log":
        return this.#log(message.text);
      case "before":
        this.#run = new Run();
        return this.tell("ganache:vm:tx:before", { context: this.#run.context });
      case "steps":
        for (const step of message.steps) this.tell("ganache:vm:tx:step", this.#run.step(step));
        return;
      case "console":
        return this.tell("ganache:vm:tx:console.log", this.#run.consoleLog(message.values));
      case "after":
        return this.tell("ganache:vm:tx:after", { context: this.#run.context });
    }
  }

  #log(text: string): void {
    callOut(() => this.#logger?.log(text));
  }
}
