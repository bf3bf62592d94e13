// Declares the options of `provider` and `server`, which are those of the command line and a few of this package's own.
import type { Json } from "./json-rpc.js";
import type { ChainFlags, DatabaseFlags, ForkFlags, LimitsFlags, LoggingFlags, MinerFlags } from "./option-table.js";
import type { ServerFlags, UngroupedFlags, WalletFlags } from "./option-table.js";
import type { Numeric, Path } from "./option-values.js";
import type { ForkProvider } from "./relay.js";

export interface Logger {
  log(message?: Json, ...more: Json[]): void;
}

export interface DatabaseOptions extends DatabaseFlags {
  /** This option is refused, because the chain is not kept in a LevelDB. Give `dbPath` instead. */
  db?: never;
}

export interface ForkOptions extends ForkFlags {
  /** This option is refused, because devnode has no built-in upstream. Give `url` or `provider` instead. */
  network?: never;
  /** The fork sends its upstream requests to this provider instead of to a `url`. */
  provider?: ForkProvider;
}

export interface LoggingOptions extends LoggingFlags {
  /** The default is `console`, or no logger if `quiet` is set. */
  logger?: Logger;
}

export interface OptionGroups {
  chain: ChainFlags;
  database: DatabaseOptions;
  fork: ForkOptions;
  limits: LimitsFlags;
  logging: LoggingOptions;
  miner: MinerFlags;
  server: ServerFlags;
  wallet: WalletFlags;
}

/** Most of these flat names come from Ganache 6. A nested option wins over its flat one. */
export interface FlatOptions
  extends
    Pick<ChainFlags, "allowUnlimitedContractSize" | "asyncRequestProcessing" | "chainId" | "hardfork" | "time">,
    Pick<ChainFlags, "pruneHistory" | "vmErrorsOnRPCResponse">,
    Pick<DatabaseOptions, "db">,
    Pick<ServerFlags, "ws">,
    Pick<LoggingOptions, "debug" | "logger" | "quiet" | "verbose">,
    Pick<MinerFlags, "blockTime" | "callGasLimit" | "instamine">,
    Pick<WalletFlags, "accounts" | "deterministic" | "mnemonic" | "seed"> {
  _chainId?: Numeric;
  _chainIdRpc?: Numeric;
  account_keys_path?: Path;
  db_path?: Path;
  default_balance_ether?: Numeric;
  fork_block_number?: Numeric;
  gasLimit?: Numeric;
  gasPrice?: Numeric;
  hd_path?: string;
  hdPath?: string;
  network_id?: Numeric;
  secure?: boolean;
  total_accounts?: Numeric;
  unlocked_accounts?: WalletFlags["unlockedAccounts"];
}

/** The type parameter is unused. It exists because Ganache's type has one, which selects a chain other than Ethereum. */
export interface ProviderOptions<_Flavor = unknown>
  extends Partial<Omit<OptionGroups, "fork">>, UngroupedFlags, FlatOptions {
  flavor?: "ethereum";
  fork?: ForkOptions | ForkProvider | string | URL | false;
}

export type ServerOptions<Flavor = unknown> = ProviderOptions<Flavor> & {
  /** The host and the port are accepted and ignored. The arguments of `listen` decide where the server listens. */
  server?: { host?: string; port?: number };
  host?: string;
  port?: number;
};

/** These are the options after each flat one has been moved into its group. */
export type NestedOptions = OptionGroups & UngroupedFlags & { compat: string };
