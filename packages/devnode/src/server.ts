import { isIPv6 } from "node:net";
import type { Address } from "./addon.js";
import { Emitter } from "./emitter.js";
import type { ServerOptions } from "./options.js";
import { CONNECTION, EthereumProvider, STOPPED } from "./provider.js";
import { invokeCallback } from "./user-callback.js";

/** The values are bit flags, and are the same as Ganache's. */
export enum ServerStatus {
  unknown = 0,
  ready = 1,
  opening = 2,
  open = 4,
  openingOrOpen = opening | open,
  closing = 8,
  closed = 16,
  closingOrClosed = closing | closed,
}

export interface ServerAddress {
  address: string;
  family: string;
  port: number;
}

type Callback = (error: Error | null) => unknown;

/** Serves its provider's chain over HTTP and WebSocket. The unused type parameter matches Ganache's type. */
export class Server<_Flavor = unknown> extends Emitter<{ open: undefined; close: undefined }> {
  readonly provider: EthereumProvider;
  #status = ServerStatus.ready;
  #address: Address | undefined;
  /** A second `close` fails, but a first one succeeds even after the provider's `disconnect`. */
  #hasClosed = false;

  constructor(options?: ServerOptions) {
    super();
    this.provider = new EthereumProvider(options);
    // The server closes whenever the chain stops, also if the provider's `disconnect` stopped it.
    const closed = () => {
      [this.#status, this.#address] = [ServerStatus.closed, undefined];
      this.emitSync("close", undefined);
    };
    this.provider[STOPPED].then(closed, closed);
  }

  get status(): ServerStatus {
    return this.#status;
  }

  /** Returns `null` unless the server is open. The return type omits `null`, as Ganache's does. */
  address(): ServerAddress {
    const address = this.#address && { ...this.#address, family: isIPv6(this.#address.address) ? "IPv6" : "IPv4" };
    return (address ?? null) as ServerAddress;
  }

  /** Port 0 picks a free port. If the chain cannot start or the port is taken, the server is closed. */
  listen(port: number | string, host?: string): Promise<void>;
  listen(port: number | string, callback: Callback): void;
  listen(port: number | string, host: string | undefined, callback: Callback): void;
  listen(port: number | string, host?: string | Callback, callback?: Callback): Promise<void> | void {
    if (typeof host === "function") return withCallback(this.#open(port), host);
    return withCallback(this.#open(port, host), callback);
  }

  /** Closes the server and disconnects its provider. */
  close(): Promise<void>;
  close(callback: Callback): void;
  close(callback?: Callback): Promise<void> | void {
    return withCallback(this.#close(), callback);
  }

  async #open(givenPort: number | string, host?: string): Promise<void> {
    const port = /^\s*\d+\s*$/.test(String(givenPort)) ? Number(givenPort) : NaN;
    if (!(port < 65536))
      throw new RangeError(`invalid port ${String(givenPort)}: expected a whole number from 0 to 65535`);
    if (this.#status & ServerStatus.openingOrOpen) throw new Error("the server is already open, or opening");
    if (this.#status & ServerStatus.closingOrClosed)
      throw new Error("the server is closed, or closing: make a new one");

    this.#status = ServerStatus.opening;
    try {
      await this.provider.initialize();
      this.#address = this.provider[CONNECTION].listen(port, host || undefined);
    } catch (thrown) {
      // An error from the disconnect is dropped, so that the caller sees why the server could not open.
      await this.provider.disconnect().catch(() => {});
      const { message } = thrown as Error;
      if (!message.startsWith("EADDRINUSE")) throw thrown;
      throw Object.assign(new Error(`listen ${message}`), { code: "EADDRINUSE" });
    }
    this.#status = ServerStatus.open;
    this.emitSync("open", undefined);
  }

  async #close(): Promise<void> {
    if (this.#status === ServerStatus.opening) throw new Error("the server is still opening: wait for listen first");
    if (this.#hasClosed) throw new Error("the server is already closing or closed");
    this.#hasClosed = true;
    if (this.#status !== ServerStatus.closed) [this.#status, this.#address] = [ServerStatus.closing, undefined];
    await this.provider.disconnect();
  }
}

function withCallback(outcome: Promise<void>, callback: Callback | undefined): Promise<void> | void {
  if (typeof callback !== "function") return outcome;
  outcome.then(
    () => invokeCallback(callback, null),
    (error: Error) => invokeCallback(callback, error),
  );
}
