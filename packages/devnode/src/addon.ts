// What the Rust addon offers. All that it reports comes as JSON texts, in the order in which it happened.

export interface Addon {
  /**
   * Checks the options, which throws if one is unknown or wrong, and starts the chain on threads of its own.
   * Each option is a name of the command line without its dashes, and a value; one that takes many values is repeated.
   * With `relay`, the chain is a fork whose upstream is asked through `upstream` messages.
   * `wake` is called on the event loop when `take` has something. It does not keep the process alive.
   */
  Chain: new (options: [name: string, value: string][], relay: boolean, wake: () => void) => Chain;
}

export interface Chain {
  /** A `Description`. It waits until the accounts are known, and throws if the start failed before that. */
  describe(): string;
  /**
   * Queues a JSON-RPC request, waits a moment for its reply, and gives what `take` would. Requests are numbered from 1.
   * Each gets exactly one reply, which has that number as its field `request`. If the start failed, it is an error.
   * Writes take effect in the order of sending, but the reply to a slow request may come after later ones.
   */
  send(request: number, json: string): string[];
  /**
   * Starts a chain in memory that is a copy of this one, as the writes sent so far leave it. Its log and its `upstream`
   * messages come through the chain that was made by the constructor.
   */
  branch(wake: () => void): Chain;
  /** The messages that have come since the last call, or the first of them: `wake` is then called again. */
  take(): string[];
  /** What to tell of sends, calls and traces: 0 nothing, 1 `before`, `console` and `after`, 2 `steps` too. */
  follow(detail: 0 | 1 | 2): void;
  /** Answers an `upstream` message with the text of a JSON-RPC reply, or of a batch of them. */
  answerUpstream(id: number, reply: string): void;
  /** After `started`: serves HTTP and WebSocket, and gives an `Address`. The message of a busy port starts with EADDRINUSE. */
  listen(port: number, host: string | undefined): string;
  /** Answers what is queued, frees the port and the database, and then tells `stopped`. Nothing may be sent after it. */
  stop(): void;
}

export interface Description {
  /** Lower-case addresses, and balances in hex. */
  accounts: { address: string; secretKey: string; balance: string; unlocked: boolean }[];
  /** Unless the keys were given. */
  mnemonic: string | null;
  /** One sentence for each option that has no effect. */
  notices: string[];
}

export interface Address {
  address: string;
  port: number;
}

/** A message without `event` is a JSON-RPC reply or an `eth_subscription` notification. */
export type ChainEvent =
  | { event: "started" }
  | { event: "failed"; message: string }
  | { event: "stopped"; error: string | null }
  /** Lines of the log, without the last newline. Under `logging.quiet` there are none. */
  | { event: "log"; text: string }
  | { event: "upstream"; id: number; message: string }
  /** A run's messages lie between its `before` and its `after`, and come before the reply of the request that caused it. */
  | { event: "before" }
  | { event: "steps"; steps: Step[] }
  /** Each value has its Solidity type. Numbers are in decimal, and addresses and bytes in hex. */
  | { event: "console"; values: [type: string, value: string][] }
  | { event: "after" };

/** The moment before an opcode runs. Stack and memory are changes to those of the run's step before, whatever its frame. */
export type Step = [
  pc: number,
  /** As geth names it. */
  opcode: string,
  /** The part of its gas that does not depend on its operands. */
  fee: number,
  gasLeft: string,
  /** Of this frame and those around it together. */
  gasRefund: number,
  /** From 0. */
  depth: number,
  /** How many words at the bottom of the stack stay, and the words above them, 64 hex digits each. */
  keptWords: number,
  newWords: string,
  /** The memory is cut or filled with zeros to this length, and then gets these bytes, in hex, at this offset. */
  memoryLength: number,
  memoryOffset: number,
  memoryBytes: string,
  /** If it differs from the step before. */
  frame?: Frame,
];

/** All in hex after 0x. The account is that of `address`, and its storage root is from before the run. */
export interface Frame {
  address: string;
  codeAddress: string;
  nonce: string;
  balance: string;
  codeHash: string;
  storageRoot: string;
}
