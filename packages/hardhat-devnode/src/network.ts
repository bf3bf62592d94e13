import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import type * as Devnode from "devnode";
import { coverageFile, stopAtExit } from "./coverage.js";
import { toOptions } from "./options.js";
import { PluginError, refusal } from "./plugin-error.js";
import type { NetworkSettings } from "./settings.js";

/**
 * A devnode chain with the settings of a Hardhat network. It prints its log and `console.log`, and emits a
 * subscription's notifications on `events`, under the two names that Hardhat's providers use.
 */
export class Network {
  readonly #provider: Devnode.Provider;

  static async start(settings: NetworkSettings, hardhatVersion: string, events: EventEmitter): Promise<Network> {
    const network = new Network(settings, hardhatVersion, events);
    try {
      await network.#provider.initialize();
      await network.#applySettings();
    } catch (cause) {
      await network.close();
      throw cause instanceof PluginError ? cause : cannotStart(cause);
    }
    return network;
  }

  private constructor(
    private readonly settings: NetworkSettings,
    private readonly hardhatVersion: string,
    events: EventEmitter,
  ) {
    const [devnode, options] = [loadDevnode(), toOptions(settings)];
    const coverage = coverageFile();
    const logging = { logger: this.#logger, ...(coverage && { coverage, coverageAppend: true }) };
    try {
      this.#provider = devnode.provider({ ...options, logging });
    } catch (cause) {
      throw cannotStart(cause);
    }
    if (coverage) stopAtExit(this.#provider);
    this.#provider.on("devnode:console.log", (text) => console.log(text));
    this.#provider.on("message", (message) => {
      events.emit("notification", message.data);
      events.emit("message", message);
    });
  }

  /** A chain with a logger starts with its log on. This drops what it logs until the settings have been applied. */
  readonly #logger = {
    isOpen: false,
    log(text: string): void {
      if (this.isOpen) console.log(text);
    },
  };

  /** It rejects with devnode's error, which has `code` and `data`. */
  request(method: string, params: unknown[]): Promise<unknown> {
    const result = this.#provider.request({ method, params }) as Promise<unknown>;
    switch (method) {
      case "web3_clientVersion":
        return result.then((text) => String(text).replace(/^(HardhatNetwork\/)[^/]*/, `$1${this.hardhatVersion}`));
      case "hardhat_reset":
        return result.then((done) => this.#applySettings().then(() => done));
      default:
        return result;
    }
  }

  close(): Promise<void> {
    return this.#provider.disconnect();
  }

  /** Applies the settings that are no options of devnode's, as a start or a reset leaves them out. */
  async #applySettings(): Promise<void> {
    const { hardforkHistories, loggingEnabled, minGasPrice } = this.settings;
    this.#logger.isOpen = false;
    await this.#provider.send("hardhat_setLoggingEnabled", [loggingEnabled]);
    if (minGasPrice > 0n) await this.#provider.send("hardhat_setMinGasPrice", [minGasPrice]);
    if (hardforkHistories.size > 0) {
      const { forkedNetwork } = (await this.#provider.send("hardhat_metadata")) as { forkedNetwork?: { chainId: number } };
      const option = forkedNetwork && hardforkHistories.get(BigInt(forkedNetwork.chainId));
      if (option) throw refusal(option, "devnode reads an old block's hardfork from its header, so remove the option");
    }
    this.#logger.isOpen = true;
  }
}

/** The package is loaded at the first network, so that a command such as `compile` does not wait for it. */
function loadDevnode(): typeof Devnode {
  try {
    return createRequire(__filename)("devnode") as typeof Devnode;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw cause;
    throw new PluginError("the package devnode is missing: install it beside hardhat-devnode", { cause });
  }
}

function cannotStart(cause: unknown): PluginError {
  return new PluginError(`the network cannot start: ${(cause as Error).message}`, { cause });
}
