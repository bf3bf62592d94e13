import type { Address, Chain, Description, ChainEvent } from "./addon.js";
import { Hold, inNextTurn, isTurnOver } from "./event-loop.js";
import type { Flag } from "./flags.js";
import { encodeRequest, type Notification, type Reply } from "./json-rpc.js";
import { loadAddon } from "./native.js";
import { Queue } from "./queue.js";
import { relay, type ForkProvider } from "./relay.js";

export interface Setup {
  /** The flags of a new chain, or the connection to branch from. */
  origin: Flag[] | Connection;
  upstream: ForkProvider | undefined;
  /** Whether a send is answered only once it is mined. */
  isEager: boolean;
  /** Neither may throw. */
  onEvent(message: ChainEvent): void;
  onNotification(notification: Notification): void;
}

type NumberedReply = Reply & { request: number };

interface PendingRequest {
  /** Whether notifications wait for its reply, as it may be their cause. */
  isCause: boolean;
  resolve(reply: Reply): void;
}

const NOW = Promise.resolve();
const SENDS = /_send/;
const SENDS_OR_MINES = /_send|mine/i;
/** 4900 is EIP-1193's code for it. */
const DISCONNECTED: Reply = { error: { code: 4900, message: "Cannot process request, the provider is disconnected." } };

/** Their listeners can hear from them although nothing else refers to them. */
const subscribed = new Set<Connection>();

/** A chain of the addon. It hands out the chain's messages in order, and keeps the process alive while one is awaited. */
export class Connection {
  readonly #setup: Setup;
  readonly #chain: Chain;
  readonly #hold = new Hold(this);
  readonly #pending = new Map<number, PendingRequest>();
  readonly #inbox = new Queue<string>();
  /** Notifications that wait until the reply to their cause has been seen. */
  readonly #withheld: Notification[] = [];
  #lastRequest = 0;
  #pendingCauses = 0;
  #isReleaseDue = false;
  #detail = 0;
  #isWoken = false;
  #isReading = false;
  #isStarting = true;
  #isListening = false;
  #life: "running" | "stopping" | "stopped" = "running";

  constructor(setup: Setup) {
    this.#setup = setup;
    const wake = Connection.#waker(new WeakRef(this));
    const { origin, upstream } = setup;
    if (origin instanceof Connection) {
      if (origin.#life !== "running") throw new Error("Cannot branch, the provider is disconnected.");
      this.#chain = origin.#chain.branch(wake);
    } else {
      this.#chain = new (loadAddon().Chain)(origin, upstream !== undefined, wake);
    }
    this.#holdIfBusy();
  }

  /** The addon keeps this function. If that kept the connection, a provider that is dropped would never free its chain. */
  static #waker(reference: WeakRef<Connection>): () => void {
    return () => {
      const connection = reference.deref();
      if (!connection) return;
      connection.#isWoken = true;
      connection.#readSoon();
    };
  }

  describe(): Description {
    return JSON.parse(this.#chain.describe()) as Description;
  }

  ask(method: string, params: unknown): Promise<Reply> {
    return new Promise((resolve) => {
      if (this.#life !== "running") return resolve(DISCONNECTED);
      const json = encodeRequest(method, params);
      const texts = this.#chain.send(++this.#lastRequest, json);
      const isCause = (this.#setup.isEager ? SENDS_OR_MINES : SENDS).test(method);
      this.#pending.set(this.#lastRequest, { isCause, resolve });
      if (isCause) this.#pendingCauses++;
      if (method === "eth_subscribe") subscribed.add(this);
      for (const text of texts) this.#inbox.push(text);
      this.#readSoon();
    });
  }

  follow(detail: 0 | 1 | 2): void {
    if (this.#life === "running" && detail !== this.#detail) this.#chain.follow((this.#detail = detail));
  }

  listen(port: number, host: string | undefined): Address {
    if (this.#life !== "running") throw new Error("Cannot listen, the provider is disconnected.");
    const address = JSON.parse(this.#chain.listen(port, host)) as Address;
    this.#isListening = true;
    this.#holdIfBusy();
    return address;
  }

  /** `stopped` is reported when it is done. */
  stop(): void {
    if (this.#life !== "running") return;
    this.#life = "stopping";
    subscribed.delete(this);
    this.#chain.stop();
    this.#holdIfBusy();
  }

  #holdIfBusy(): void {
    const isAwaited = this.#isStarting || this.#pending.size > 0 || this.#life === "stopping";
    this.#hold.set(this.#life !== "stopped" && (isAwaited || this.#isListening));
  }

  /** Never at once: no listener may run inside the call that sends a request. */
  #readSoon(): void {
    if (this.#isReading) return;
    this.#isReading = true;
    void NOW.then(this.#read);
  }

  readonly #read = (): void => {
    while (this.#isReleaseDue || this.#hasMessage()) {
      if (this.#isReleaseDue || isTurnOver()) return inNextTurn(this.#readInNewTurn);
      this.#handle(JSON.parse(this.#inbox.shift() as string) as ChainEvent | NumberedReply | Notification);
    }
    this.#isReading = false;
    this.#holdIfBusy();
  };

  readonly #readInNewTurn = (): void => {
    if (this.#isReleaseDue) {
      this.#isReleaseDue = false;
      for (const notification of this.#withheld.splice(0)) this.#setup.onNotification(notification);
    }
    this.#read();
  };

  /** More is taken only when all is read, so that slow listeners hold the chain back. */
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
    if (pending?.isCause) this.#pendingCauses--;
    pending?.resolve(message);
    this.#isReleaseDue = this.#withheld.length > 0;
  }

  #handleEvent(message: ChainEvent): void {
    if (message.event === "started" || message.event === "failed") this.#isStarting = false;
    if (message.event === "stopped") this.#life = "stopped";
    if (message.event === "upstream" && this.#setup.upstream) {
      void relay(this.#setup.upstream, message.message).then((reply) => this.#chain.answerUpstream(message.id, reply));
    }
    this.#setup.onEvent(message);
  }

  /**
   * A notification comes a turn after the replies before it, so that whoever awaited one can still add a listener.
   * As in Ganache, it also follows the reply to its cause, except for an eager send's pending hash and a strict `evm_mine`'s block.
   */
  #handleNotification(notification: Notification): void {
    const { isEager } = this.#setup;
    const awaitsReply = this.#pendingCauses > 0;
    const isHash = typeof notification.params.result === "string";
    if (awaitsReply && isEager && isHash) return this.#setup.onNotification(notification);
    this.#withheld.push(notification);
    this.#isReleaseDue = !awaitsReply;
  }
}
