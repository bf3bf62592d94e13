// Builds the result of `getOptions`, which is the given options together with Ganache's defaults.
import { formatValue } from "./flags.js";
import type { Json } from "./json-rpc.js";
import type { Logger, NestedOptions, OptionGroups } from "./options.js";

export type ResolvedOptions = { compat: string } & {
  [Group in keyof OptionGroups]: Record<keyof OptionGroups[Group], Json>;
};

const GANACHE_DEFAULTS: Partial<OptionGroups> = {
  chain: {
    allowUnlimitedContractSize: false,
    allowUnlimitedInitCodeSize: false,
    asyncRequestProcessing: true,
    chainId: 1337,
    hardfork: "shanghai",
    vmErrorsOnRPCResponse: false,
  },
  fork: { deleteCache: false, disableCache: false, preLatestConfirmations: 5, requestsPerSecond: 0 },
  logging: { debug: false, quiet: false, verbose: false },
  miner: {
    blockGasLimit: 30_000_000,
    blockTime: 0,
    callGasLimit: 50_000_000,
    coinbase: `0x${"00".repeat(20)}`,
    defaultGasPrice: 2_000_000_000,
    defaultTransactionGasLimit: 90_000,
    difficulty: 1,
    extraData: "0x",
    instamine: "eager",
    priceBump: 10n,
    timestampIncrement: "clock",
  },
  wallet: {
    defaultBalance: 1000,
    deterministic: false,
    hdPath: "m/44'/60'/0'/0",
    lock: false,
    passphrase: "",
    totalAccounts: 10,
  },
};

const QUANTITIES = [
  "blockGasLimit",
  "callGasLimit",
  "defaultGasPrice",
  "defaultTransactionGasLimit",
  "difficulty",
  "timestampIncrement",
] as const;

export function resolveOptions(
  options: NestedOptions,
  mnemonic: string | null,
  logger: Logger | undefined,
): ResolvedOptions {
  const group = <Group extends keyof OptionGroups>(name: Group) => {
    const given = Object.entries(options[name]).filter(([, value]) => value != null);
    const defaults = options.compat === "ganache" ? GANACHE_DEFAULTS[name] : {};
    return { ...defaults, ...Object.fromEntries(given) } as Record<keyof OptionGroups[Group], unknown>;
  };
  const [chain, logging, miner, wallet] = [group("chain"), group("logging"), group("miner"), group("wallet")];

  if (chain.time !== undefined) chain.time = new Date(chain.time as string);
  logging.logger = logger ?? { log() {} };
  for (const name of QUANTITIES) {
    const written = formatValue(miner[name] ?? "", name);
    if (/^(\d+|0x[\da-f]+)$/i.test(written)) miner[name] = new Quantity(BigInt(written));
  }
  if (mnemonic !== null) wallet.mnemonic = mnemonic;
  if (typeof wallet.hdPath === "string") wallet.hdPath = wallet.hdPath.split("/");

  const rest = { database: group("database"), fork: group("fork"), limits: group("limits"), server: group("server") };
  return { compat: options.compat, chain, logging, miner, wallet, ...rest };
}

/** Ganache's `getOptions` returns the numeric miner options as objects with these methods. */
class Quantity {
  constructor(private readonly value: bigint) {}

  toBigInt(): bigint {
    return this.value;
  }

  toNumber(): number {
    return Number(this.value);
  }

  toBuffer(): Buffer {
    const digits = this.value === 0n ? "" : this.value.toString(16);
    return Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex");
  }

  toString(): string {
    return `0x${this.value.toString(16)}`;
  }

  toJSON(): string {
    return this.toString();
  }

  valueOf(): bigint {
    return this.value;
  }
}
