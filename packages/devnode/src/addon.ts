// The interface of the Rust addon. The addon reports everything as JSON messages, in the order in which it happened.

export interface Addon {
  /**
   * Starts a chain on threads of its own. It throws if an option is unknown or has a wrong value.
   * Each option is a command-line flag without its dashes, and a value. A flag that takes a list is repeated.
   * With `relay`, the chain is a fork that sends its upstream requests to JavaScript as `upstream` messages.
   * `wake` is called on the event loop when `take` has messages to return. It does not keep the process alive.
   */
  Chain: new (options: [name: string, value: string][], relay: boolean, wake: () => void) => Chain;
}

export interface Chain {
  /** Returns a `Description` as JSON. It blocks until the accounts are known, and throws if the start fails first. */
  describe(): string;
  /**
   * Queues a JSON-RPC request, waits briefly for its reply, and returns what `take` would. Requests are numbered from 1.
   * Each gets exactly one reply, which has that number as its field `request`. After a failed start, the reply is an error.
   * Writes take effect in the order of sending, but the reply to a slow request may come after later ones.
   */
  send(request: number, json: string): string[];
  /**
   * Starts a chain in memory that is a copy of this one, as the writes sent so far leave it. Its log and its `upstream`
   * messages come through the chain that was made by the constructor.
   */
  branch(wake: () => void): Chain;
  /** Returns the messages that have arrived since the last call. If it leaves some for later, `wake` is called again. */
  take(): string[];
  /** Chooses which events the addon reports while it executes a transaction, a call or a trace. */
  follow(detail: VmEventDetail): void;
  /** Answers an `upstream` message with the text of a JSON-RPC reply, or of a batch of them. */
  answerUpstream(id: number, reply: string): void;
  /**
   * Serves HTTP and WebSocket, and returns an `Address` as JSON. It may be called only after `started`.
   * If the port is in use, it throws an error whose message starts with EADDRINUSE.
   */
  listen(port: number, host: string | undefined): string;
  /**
   * Answers the queued requests, saves the chain, frees the port and the database, and then reports `stopped`.
   * No request may be sent after this call.
   */
  stop(): void;
}

/** Level 0 reports nothing. Level 1 reports `before`, `console` and `after`, and level 2 reports `steps` too. */
export type VmEventDetail = 0 | 1 | 2;

export interface Description {
  /** The addresses are in lower case, and the balances are in hex. */
  accounts: { address: string; secretKey: string; balance: string; unlocked: boolean }[];
  /** This is `null` if the options gave the private keys. */
  mnemonic: string | null;
  /** This has one sentence for each given option that has no effect. */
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
  /** The text is one or more lines of the log, without the last newline. `logging.quiet` turns this event off. */
  | { event: "log"; text: string }
  /** The text of one `console.log` of a contract, whether or not the log is on. */
  | { event: "print"; text: string }
  | { event: "upstream"; id: number; message: string }
  /** An execution's events lie between its `before` and its `after`. They precede the reply to the request that caused it. */
  | { event: "before" }
  | { event: "steps"; steps: Step[] }
  /** Each value has its Solidity type. Numbers are in decimal, and addresses and bytes in hex. */
  | { event: "console"; values: [type: string, value: string][] }
  | { event: "after" };

/**
 * The state of the EVM before an opcode runs. The stack and the memory are given as changes from the previous step of
 * the same execution, even if that step was in another call frame.
 */
export type Step = [
  pc: number,
  /** The opcode has the name that geth gives it. */
  opcode: string,
  /** This is the part of the opcode's gas cost that does not depend on its operands. */
  fee: number,
  gasLeft: string,
  /** This is the sum of the refunds of this frame and of the frames that called it. */
  gasRefund: number,
  /** The outermost frame has depth 0. */
  depth: number,
  /** This many words at the bottom of the stack are unchanged. `newWords` has those above them, in 64 hex digits each. */
  keptWords: number,
  newWords: string,
  /** The memory is cut or filled with zeros to this length, and then gets these bytes, in hex, at this offset. */
  memoryLength: number,
  memoryOffset: number,
  memoryBytes: string,
  /** The frame is present only if it differs from that of the previous step. */
  frame?: Frame,
];

/** Every field is hex with a 0x prefix. The account is that of `address`, and its storage root is from before the execution. */
export interface Frame {
  address: string;
  codeAddress: string;
  nonce: string;
  balance: string;
  codeHash: string;
  storageRoot: string;
}
