import type { Address, Chain, Description, ChainEvent, VmEventDetail } from "./addon.js";
import { KeepAlive, inNextTurn, isTurnOver } from "./event-loop.js";
import type { Flag } from "./flags.js";
import { encodeRequest, type Notification, type Reply } from "./json-rpc.js";
import { loadAddon } from "./native.js";
import { Queue } from "./queue.js";
import { relay, type ForkProvider } from "./relay.js";

export interface ConnectionOptions {
  /**
   * This is either the flags of a new chain, or the connection whose chain is to be branched. A branch must keep this
   * reference, because its log and its upstream requests pass through the connection of the original chain.
   */
  origin: Flag[] | Connection;
  upstream: ForkProvider | undefined;
  /** This is true if a sent transaction is mined before its reply, as under `miner.instamine: "eager"`. */
  isEager: boolean;
  /** These two callbacks must not throw. */
  onEvent(message: ChainEvent): void;
  onNotification(notification: Notification): void;
}

type NumberedReply = Reply & { request: number };

interface PendingRequest {
  /** This is true if the request may cause notifications, which are then delayed until its reply. */
  delaysNotifications: boolean;
  isSubscribe: boolean;
  resolve(reply: Reply): void;
}

const RESOLVED = Promise.resolve();
/** These exclude the `Sync` sends, whose replies may wait for a later request that a notification is to prompt. */
const SENDS = /_send(?!.*Sync$)/;
const SENDS_OR_MINES = /_send(?!.*Sync$)|mine/i;
/** EIP-1193 gives the code 4900 to a provider that is disconnected. */
const DISCONNECTED: Reply = { error: { code: 4900, message: "Cannot process request, the provider is disconnected." } };

/** Keeps connections that have subscribed from being garbage-collected, so that their listeners go on being called. */
const subscribed = new Set<Connection>();

/** Wraps one chain of the addon. It delivers the chain's messages in order, and keeps the process alive while any is due. */
export class Connection {
  readonly #options: ConnectionOptions;
  readonly #chain: Chain;
  readonly #keepAlive = new KeepAlive(this);
  readonly #pending = new Map<number, PendingRequest>();
  readonly #inbox = new Queue<string>();
  /** These notifications wait until the reply to the request that caused them has been delivered. */
  readonly #delayedNotifications: Notification[] = [];
  #lastRequest = 0;
  #delayingRequests = 0;
  #pendingSubscribes = 0;
  #isReleaseDue = false;
  #vmEventDetail = 0;
  #isWoken = false;
  #isReading = false;
  #isStarting = true;
  #isListening = false;
  #state: "running" | "stopping" | "stopped" = "running";

  constructor(options: ConnectionOptions) {
    this.#options = options;
    const wake = Connection.#wakeCallback(new WeakRef(this));
    const { origin, upstream } = options;
    if (origin instanceof Connection) {
      if (origin.#state !== "running") throw new Error("Cannot branch, the provider is disconnected.");
      this.#chain = origin.#chain.branch(wake);
    } else {
      this.#chain = new (loadAddon().Chain)(origin, upstream !== undefined, wake);
    }
    this.#updateKeepAlive();
  }

  /** The addon keeps this callback, so it holds the connection weakly. Otherwise a dropped provider would never be freed. */
  static #wakeCallback(reference: WeakRef<Connection>): () => void {
    return () => {
      const connection = reference.deref();
      if (!connection) return;
      connection.#isWoken = true;
      connection.#scheduleRead();
    };
  }

  describe(): Description {
    return JSON.parse(this.#chain.describe()) as Description;
  }

  request(method: string, params: unknown): Promise<Reply> {
    return new Promise((resolve) => {
      if (this.#state !== "running") return resolve(DISCONNECTED);
      const json = encodeRequest(method, params);
      const texts = this.#chain.send(++this.#lastRequest, json);
      const isSubscribe = method === "eth_subscribe";
      const delaysNotifications = isSubscribe || (this.#options.isEager ? SENDS_OR_MINES : SENDS).test(method);
      this.#pending.set(this.#lastRequest, { delaysNotifications, isSubscribe, resolve });
      if (delaysNotifications) this.#delayingRequests++;
      if (isSubscribe) {
        this.#pendingSubscribes++;
        subscribed.add(this);
      }
      for (const text of texts) this.#inbox.push(text);
      this.#scheduleRead();
    });
  }

  setVmEventDetail(detail: VmEventDetail): void {
    if (this.#state !== "running" || detail === this.#vmEventDetail) return;
    this.#vmEventDetail = detail;
    this.#chain.follow(detail);
  }

  listen(port: number, host: string | undefined): Address {
    if (this.#state !== "running") throw new Error("Cannot listen, the provider is disconnected.");
    const address = JSON.parse(this.#chain.listen(port, host)) as Address;
    this.#isListening = true;
    this.#updateKeepAlive();
    return address;
  }

  /** Begins to stop the chain. The event `stopped` follows when the chain has stopped. */
  stop(): void {
    if (this.#state !== "running") return;
    this.#state = "stopping";
    subscribed.delete(this);
    this.#chain.stop();
    this.#updateKeepAlive();
  }

  /** Stops the chain, and blocks until it has stopped. The messages that arrive meanwhile are handled here. */
  stopSync(): void {
    this.stop();
    const pause = new Int32Array(new SharedArrayBuffer(4));
    while (this.#state !== "stopped") {
      this.#isWoken = true;
      if (this.#hasMessage()) this.#handle(JSON.parse(this.#inbox.shift() as string) as ChainEvent | NumberedReply | Notification);
      else Atomics.wait(pause, 0, 0, 1);
    }
    this.#updateKeepAlive();
    this.#scheduleRead();
  }

  #updateKeepAlive(): void {
    const isAwaited = this.#isStarting || this.#pending.size > 0 || this.#state === "stopping";
    this.#keepAlive.set(this.#state !== "stopped" && (isAwaited || this.#isListening));
  }

  /** Reads the messages in a microtask, because no listener may run inside the call that sends a request. */
  #scheduleRead(): void {
    if (this.#isReading) return;
    this.#isReading = true;
    void RESOLVED.then(this.#read);
  }

  readonly #read = (): void => {
    while (this.#isReleaseDue || this.#hasMessage()) {
      if (this.#isReleaseDue || isTurnOver()) return inNextTurn(this.#readInNewTurn);
      this.#handle(JSON.parse(this.#inbox.shift() as string) as ChainEvent | NumberedReply | Notification);
    }
    this.#isReading = false;
    this.#updateKeepAlive();
  };

  readonly #readInNewTurn = (): void => {
    if (this.#isReleaseDue) {
      this.#isReleaseDue = false;
      for (const notification of this.#delayedNotifications.splice(0)) this.#options.onNotification(notification);
    }
    this.#read();
  };

  /** Takes messages from the addon only when the inbox is empty, so that slow listeners apply backpressure to the chain. */
  #hasMessage(): boolean {
    if (this.#inbox.first === undefined && this.#isWoken) {
      this.#isWoken = false;
      for (const text of this.#chain.take()) this.#inbox.push(text);
    }
    return this.#inbox.first !== undefined;
  }

  #handle(message: ChainEvent | NumberedReply | Notification): void {
    if ("event" in message) return this.#handleEvent(message);
    if ("method" in message) return this.#handleNotification(message);
    const pending = this.#pending.get(message.request);
    this.#pending.delete(message.request);
    if (pending?.delaysNotifications) this.#delayingRequests--;
    if (pending?.isSubscribe) this.#pendingSubscribes--;
    pending?.resolve(message);
    // The reply to a read may arrive between a write's notifications and that write's reply, and must not release them.
    const endsDelay = pending?.delaysNotifications || this.#delayingRequests === 0;
    this.#isReleaseDue = endsDelay && this.#delayedNotifications.length > 0;
  }

  #handleEvent(message: ChainEvent): void {
    if (message.event === "started" || message.event === "failed") this.#isStarting = false;
    if (message.event === "stopped") this.#state = "stopped";
    const { upstream } = this.#options;
    if (message.event === "upstream" && upstream) {
      void relay(upstream, message.message).then((reply) => this.#chain.answerUpstream(message.id, reply));
    }
    this.#options.onEvent(message);
  }

  /**
   * A notification is delivered one turn of the event loop after the replies before it, so that code which awaited a
   * reply can still add a listener. It never precedes the id of its subscription. As in Ganache, it also follows the
   * reply to the request that caused it, except for the pending hash of a send in eager mining and the block of an
   * `evm_mine` in strict mining. It does not wait for the reply to a `Sync` send.
   */
  #handleNotification(notification: Notification): void {
    const awaitsReply = this.#delayingRequests > 0;
    const isEagerHash = this.#options.isEager && typeof notification.params.result === "string";
    if (awaitsReply && isEagerHash && this.#pendingSubscribes === 0) return this.#options.onNotification(notification);
    this.#delayedNotifications.push(notification);
    this.#isReleaseDue = !awaitsReply;
  }
}
