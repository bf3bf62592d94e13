// The options of `provider` and `server`. `devnode --help` says what each does.
import type { Json } from "./json-rpc.js";
import type { ForkProvider } from "./relay.js";

/** A string is in decimal, or in hex after 0x. */
export type Numeric = number | bigint | string | Uint8Array;
export type Path = string | URL | Buffer;

export interface Logger {
  log(message?: Json, ...more: Json[]): void;
}

export interface AccountOption {
  /** Without one, the account has the key that the mnemonic gives for its place in the list. */
  secretKey?: string | Uint8Array;
  /** In wei. */
  balance?: Numeric;
}

export interface ChainOptions {
  allowUnlimitedContractSize?: boolean;
  allowUnlimitedInitCodeSize?: boolean;
  asyncRequestProcessing?: boolean;
  chainId?: Numeric;
  codeSizeLimit?: Numeric;
  genesis?: Path;
  hardfork?: string;
  import?: Path | readonly Path[];
  networkId?: Numeric;
  number?: Numeric;
  safeLag?: Numeric;
  time?: Date | string | number;
  transactionGasCap?: boolean;
  vmErrorsOnRPCResponse?: boolean;
}

export interface MinerOptions {
  allowSameTimestamp?: boolean;
  baseFee?: Numeric;
  blockGasLimit?: Numeric;
  blockTime?: number | string;
  callGasLimit?: Numeric;
  coinbase?: string | number | Uint8Array;
  defaultGasPrice?: Numeric;
  /** Or `estimate`. */
  defaultTransactionGasLimit?: Numeric;
  difficulty?: Numeric;
  extraData?: string | Uint8Array;
  instamine?: "eager" | "strict" | (string & {});
  manual?: boolean;
  mineEveryBlock?: boolean;
  mixed?: boolean;
  order?: "fees" | "fifo" | (string & {});
  priceBump?: Numeric;
  /** Or `clock`. */
  timestampIncrement?: Numeric;
}

export interface WalletOptions {
  accountKeysPath?: Path;
  accounts?: readonly AccountOption[];
  autoImpersonate?: boolean;
  /** In ether. */
  defaultBalance?: Numeric;
  deterministic?: boolean;
  hdPath?: string | readonly string[];
  keystore?: Path | readonly Path[];
  keystorePassword?: string;
  lock?: boolean;
  mnemonic?: string;
  passphrase?: string;
  random?: boolean;
  seed?: string;
  totalAccounts?: Numeric;
  unlockedAccounts?: readonly (string | number | Uint8Array)[];
}

export interface DatabaseOptions {
  /** Refused: the chain is not kept in a LevelDB. Give `dbPath`. */
  db?: never;
  dbPath?: Path;
  repair?: boolean;
  sync?: boolean;
}

export interface ForkOptions {
  allowRpcUrls?: boolean;
  /** Or `latest`. */
  blockNumber?: Numeric;
  cacheDir?: Path;
  chainId?: Numeric;
  deleteCache?: boolean;
  disableCache?: boolean;
  headers?: readonly ({ name: string; value: string } | string)[];
  jwt?: string;
  /** Refused: there is no built-in provider. Give `url` or `provider`. */
  network?: never;
  offline?: boolean;
  origin?: string;
  password?: string;
  preLatestConfirmations?: Numeric;
  provider?: ForkProvider;
  requestsPerSecond?: Numeric;
  retries?: Numeric;
  retryBackoff?: Numeric;
  timeout?: Numeric;
  url?: string | URL;
  userAgent?: string;
  username?: string;
}

export interface LoggingOptions {
  debug?: boolean;
  file?: Path;
  /** By default `console`, unless `quiet` is set. */
  logger?: Logger;
  quiet?: boolean;
  verbose?: boolean;
}

export interface ListenerOptions {
  allowOrigin?: string | readonly string[];
  chunkSize?: number;
  ipc?: boolean | Path;
  rpcEndpoint?: string;
  ws?: boolean;
  wsBinary?: boolean | "auto";
}

export interface LimitOptions {
  backlog?: Numeric;
  batchLength?: Numeric;
  blocksAtOnce?: Numeric;
  bodySize?: Numeric;
  branches?: Numeric;
  callTime?: number | string;
  connections?: Numeric;
  filters?: Numeric;
  jsonDepth?: Numeric;
  poolSize?: Numeric;
  /** By default, the longest string that V8 can hold. */
  replySize?: Numeric;
  subscriptions?: Numeric;
}

export interface OptionGroups {
  chain: ChainOptions;
  database: DatabaseOptions;
  fork: ForkOptions;
  limits: LimitOptions;
  logging: LoggingOptions;
  miner: MinerOptions;
  server: ListenerOptions;
  wallet: WalletOptions;
}

/** devnode's options whose flags have no dot. */
export interface UngroupedOptions {
  artifacts?: Path | readonly Path[];
  /** By default `ganache`. */
  compat?: "ganache" | "hardhat" | "anvil" | "devnode" | (string & {});
  configOut?: Path;
  disableBlockGasLimit?: boolean;
  disableCodeSizeLimit?: boolean;
  disableConsoleLog?: boolean;
  disableDefaultCreate2Deployer?: boolean;
  dumpState?: Path;
  loadState?: Path;
  noCheats?: boolean;
  noCors?: boolean;
  noRequestSizeLimit?: boolean;
  state?: Path;
  stateInterval?: number | string;
}

/** Ganache 6's names. A nested option wins over its flat one. */
export interface FlatOptions
  extends
    Pick<ChainOptions, "allowUnlimitedContractSize" | "asyncRequestProcessing" | "chainId" | "hardfork" | "time">,
    Pick<ChainOptions, "vmErrorsOnRPCResponse">,
    Pick<DatabaseOptions, "db">,
    Pick<ListenerOptions, "ws">,
    Pick<LoggingOptions, "debug" | "logger" | "quiet" | "verbose">,
    Pick<MinerOptions, "blockTime" | "callGasLimit" | "instamine">,
    Pick<WalletOptions, "accounts" | "deterministic" | "mnemonic" | "seed"> {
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
  unlocked_accounts?: WalletOptions["unlockedAccounts"];
}

/** The type parameter is Ganache's, for its other chains. */
export interface ProviderOptions<_Flavor = unknown>
  extends Partial<Omit<OptionGroups, "fork">>, UngroupedOptions, FlatOptions {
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
export type NestedOptions = OptionGroups & UngroupedOptions & { compat: string };
