// The options of `provider` and `server`: those of the command line, and those that only this package has.
import type { Json } from "./json-rpc.js";
import type { ChainFlags, DatabaseFlags, ForkFlags, LimitsFlags, LoggingFlags, MinerFlags } from "./option-table.js";
import type { ServerFlags, UngroupedFlags, WalletFlags } from "./option-table.js";
import type { Numeric, Path } from "./option-values.js";
import type { ForkProvider } from "./relay.js";

export interface Logger {
  log(message?: Json, ...more: Json[]): void;
}

export interface DatabaseOptions extends DatabaseFlags {
  /** Refused: the chain is not kept in a LevelDB. Give `dbPath`. */
  db?: never;
}

export interface ForkOptions extends ForkFlags {
  /** Refused: there is no built-in provider. Give `url` or `provider`. */
  network?: never;
  /** An upstream in this process, in place of `url`. */
  provider?: ForkProvider;
}

export interface LoggingOptions extends LoggingFlags {
  /** By default `console`, unless `quiet` is set. */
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

/** The flat names, most of them Ganache 6's. A nested option wins over its flat one. */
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

/** The type parameter is Ganache's, for its other chains. */
export interface ProviderOptions<_Flavor = unknown>
  extends Partial<Omit<OptionGroups, "fork">>, UngroupedFlags, FlatOptions {
  flavor?: "ethereum";
  fork?: ForkOptions | ForkProvider | string | URL | false;
}

export type ServerOptions<Flavor = unknown> = ProviderOptions<Flavor> & {
  /** Only `listen` says where the server listens. */
  server?: { host?: string; port?: number };
  host?: string;
  port?: number;
};

/** Every option in its group. */
export type NestedOptions = OptionGroups & UngroupedFlags & { compat: string };
