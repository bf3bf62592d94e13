import type { Request } from "./recording.ts";

const NO_SNAPSHOT = "0xffffffff";

/** A recording names transactions and snapshots as its node did, and has no replies. This works out the names on another node. */
export class Aliases {
  #hashes = new Map<unknown, unknown>();
  #snapshots = new Map<number, unknown>();
  #lastSent: unknown;
  #lastId = 0;
  #isAutomining = true;

  translate({ method, params = [] }: Request): unknown[] {
    const [name] = params;
    switch (method) {
      case "eth_getTransactionByHash":
      case "eth_getTransactionReceipt":
        // Libraries first ask about a transaction right after they send it.
        if (!this.#hashes.has(name)) this.#hashes.set(name, this.#lastSent ?? name);
        return [this.#hashes.get(name)];
      case "evm_revert":
        return [this.#snapshots.get(Number(name)) ?? NO_SNAPSHOT];
      default:
        return params;
    }
  }

  /** `result` is undefined if the request failed. */
  learn({ method, params = [] }: Request, result: unknown): void {
    switch (method) {
      case "eth_sendTransaction":
      case "eth_sendRawTransaction":
        this.#lastSent = result ?? this.#lastSent;
        // The recorded node took a snapshot of its own before each transaction that it mined at once.
        if (this.#isAutomining) this.#lastId++;
        break;
      case "evm_snapshot":
        this.#snapshots.set(++this.#lastId, result);
        break;
      case "evm_setAutomine":
        this.#isAutomining = params[0] === true;
        break;
    }
  }
}
