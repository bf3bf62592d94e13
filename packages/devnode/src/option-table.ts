// Generated from the table in crates/config/src/table. Do not edit.
import type { AccountOption, Numeric, Path } from "./option-values.js";

export interface UngroupedFlags {
  /** Builds or ABIs to decode with: files or folders. */
  artifacts?: Path | readonly Path[];
  /** Answer as ganache, hardhat or anvil does. */
  compat?: "ganache" | "hardhat" | "anvil" | "devnode" | (string & {});
  /** Write the accounts, keys and settings here, as Anvil does. */
  configOut?: Path;
  /** Make the block gas limit 2^53 - 1. */
  disableBlockGasLimit?: boolean;
  /** Lift both limits on code size. */
  disableCodeSizeLimit?: boolean;
  /** Leave out what contracts print. */
  disableConsoleLog?: boolean;
  /** Leave the CREATE2 deployer out. */
  disableDefaultCreate2Deployer?: boolean;
  /** Write a dump at the end. */
  dumpState?: Path;
  /** Start from a dump of devnode's or of Anvil's. */
  loadState?: Path;
  /** Answer only the methods of a real node. */
  noCheats?: boolean;
  /** Let no web page in. */
  noCors?: boolean;
  /** Take requests of any size. */
  noRequestSizeLimit?: boolean;
  /** A solc to verify sources with, or a folder of them. */
  solc?: Path | readonly Path[];
  /** Load this dump if it exists, and write it at the end. */
  state?: Path;
  /** Write the dump at this interval too. */
  stateInterval?: number | string;
}

export interface ChainFlags {
  /** Lift EIP-170's limit. */
  allowUnlimitedContractSize?: boolean;
  /** Lift EIP-3860's limit. */
  allowUnlimitedInitCodeSize?: boolean;
  /** Let a request pass a slow one on the same connection. */
  asyncRequestProcessing?: boolean;
  /** The chain id. */
  chainId?: Numeric;
  /** The largest contract. */
  codeSizeLimit?: Numeric;
  /** Start from a geth genesis.json. */
  genesis?: Path;
  /** From frontier to amsterdam, or the OP Stack's from regolith to karst. */
  hardfork?: string;
  /** Run the blocks that geth export wrote, gzipped or not. */
  import?: Path | readonly Path[];
  /** ethereum, optimism, arbitrum, polygon or bsc. */
  kind?: "ethereum" | "optimism" | "arbitrum" | "polygon" | "bsc";
  /** What net_version answers. */
  networkId?: Numeric;
  /** The number of the genesis block. */
  number?: Numeric;
  /** Run every instruction on revm, without devnode's faster engine, to rule that out as a cause. */
  plainRevm?: boolean;
  /** Keep only this many states before the latest, and 1024 more blocks; alone it means 0. */
  pruneHistory?: Numeric;
  /** How many blocks stay unpacked, for the fastest reads of their states. */
  recentBlocks?: Numeric;
  /** How far `safe` is behind `latest`; `finalized` is twice as far. */
  safeLag?: Numeric;
  /** Give the error of a revert or a halt the members stackTrace and, if it was mined, transactionHash. */
  stackTracesInErrors?: boolean;
  /** Answer a call that fails with an error; with false, its revert data is the result. */
  throwOnCallFailures?: boolean;
  /** The time of genesis: a date or a timestamp. */
  time?: Date | string | number;
  /** Cap a transaction at 16,777,216 gas from Osaka on (EIP-7825). */
  transactionGasCap?: boolean;
  /** Answer a send that is mined and fails with an error. */
  vmErrorsOnRPCResponse?: boolean;
}

export interface DatabaseFlags {
  /** Keep the chain in this folder, and go on from it. */
  dbPath?: Path;
  /** Open a damaged database as it was before the damage. */
  repair?: boolean;
  /** Put each change on the disk before its reply. */
  sync?: boolean;
}

export interface ForkFlags {
  /** Take fork URLs over RPC even when listening beyond loopback. */
  allowRpcUrls?: boolean;
  /** The most requests in one batch. */
  batchSize?: Numeric;
  /** Where to fork; a negative number counts back from the latest. */
  blockNumber?: Numeric;
  /** Where upstream's answers are kept. */
  cacheDir?: Path;
  /** Upstream's chain id, so that it is not asked. */
  chainId?: Numeric;
  /** Delete the cache of every fork first. */
  deleteCache?: boolean;
  /** Keep them in memory only. */
  disableCache?: boolean;
  /** Etherscan's API key. */
  etherscanKey?: Numeric;
  /** Another server with Etherscan's API. */
  etherscanUrl?: Numeric;
  /** More URLs of the same chain, for when one fails; --fork-url may be repeated too. */
  fallbackUrls?: Numeric | readonly Numeric[];
  /** More headers, each as "Name: value". */
  headers?: readonly ({ name: string; value: string } | string)[];
  /** A bearer token. */
  jwt?: string;
  /** Fork from the cache alone; no URL is needed. */
  offline?: boolean;
  /** The Origin header. */
  origin?: string;
  /** For basic authentication. */
  password?: string;
  /** How far before the latest block to fork, when none is given. */
  preLatestConfirmations?: Numeric;
  /** Show local calls and state to upstream, to fetch what they read at once. */
  prefetch?: boolean;
  /** Ask upstream no faster; 0 is no limit. */
  requestsPerSecond?: Numeric;
  /** How often to ask again. */
  retries?: Numeric;
  /** The first wait, which then doubles. */
  retryBackoff?: Numeric;
  /** Fetch contracts' verified sources from sourcify or etherscan. */
  sources?: Numeric | readonly Numeric[];
  /** Another Sourcify server. */
  sourcifyUrl?: Numeric;
  /** How long one try may take. */
  timeout?: Numeric;
  /** Fork right after this transaction. */
  transactionHash?: string;
  /** Fork this chain, over HTTP(S), WebSocket or IPC; URL@BLOCK pins it. */
  url?: string | URL;
  /** The User-Agent header. */
  userAgent?: string;
  /** For basic authentication. */
  username?: string;
}

export interface LimitsFlags {
  /** How far a subscriber may fall behind. */
  backlog?: Numeric;
  /** The most requests in a batch. */
  batchLength?: Numeric;
  /** The most blocks that one request mines. */
  blocksAtOnce?: Numeric;
  /** The largest request. */
  bodySize?: Numeric;
  /** The most branches. */
  branches?: Numeric;
  /** The longest call, estimate, trace or transaction. */
  callTime?: number | string;
  /** The most open connections. */
  connections?: Numeric;
  /** The most filters. */
  filters?: Numeric;
  /** How deep a request may nest. */
  jsonDepth?: Numeric;
  /** The most pooled transactions. */
  poolSize?: Numeric;
  /** The largest reply or trace. */
  replySize?: Numeric;
  /** The most subscriptions. */
  subscriptions?: Numeric;
}

export interface LoggingFlags {
  /** Write the coverage of the builds' sources here at the stop, as LCOV. */
  coverage?: Path;
  /** Add to that file, as several processes must. */
  coverageAppend?: boolean;
  /** It has no effect: any transaction can be traced, with debug_traceTransaction. */
  debug?: boolean;
  /** Append the log to this file too. */
  file?: Path;
  /** Print the gas of each function at the stop. */
  gasReport?: boolean;
  /** Fail at the stop if a median is higher than in this saved report. */
  gasReportCompare?: Path;
  /** Write that report here, as JSON. */
  gasReportJson?: Path;
  /** The rise that is let pass. */
  gasReportTolerance?: number | string;
  /** Print only where the node listens. */
  quiet?: boolean;
  /** Log each request too. */
  verbose?: boolean;
}

export interface MinerFlags {
  /** Let blocks in one second share a timestamp. */
  allowSameTimestamp?: boolean;
  /** The base fee of genesis. */
  baseFee?: Numeric;
  /** The gas limit of a block. */
  blockGasLimit?: Numeric;
  /** Mine at this interval, which may be a fraction; 0 mines each transaction at once. */
  blockTime?: number | string;
  /** The gas of a call that states none. */
  callGasLimit?: Numeric;
  /** Who gets the tips: an address or an account's index. */
  coinbase?: string | number | Uint8Array;
  /** The price to suggest. */
  defaultGasPrice?: Numeric;
  /** The gas of a send that states none, or `estimate`. */
  defaultTransactionGasLimit?: Numeric;
  /** The difficulty before the merge. */
  difficulty?: Numeric;
  /** Estimate enough gas that no inner call runs out of it, even one whose failure the contract ignores. */
  estimateInnerCalls?: boolean;
  /** Up to 32 bytes for each header. */
  extraData?: string | Uint8Array;
  /** eager: a send returns once it is mined; strict: it returns first. */
  instamine?: "eager" | "strict" | (string & {});
  /** Mine only when asked to. */
  manual?: boolean;
  /** Really mine long runs of empty blocks. */
  mineEveryBlock?: boolean;
  /** Mine each transaction at once, and at the interval too. */
  mixed?: boolean;
  /** fees: the highest tip first; fifo: by arrival. */
  order?: "fees" | "fifo" | (string & {});
  /** By how much a replacement must outbid. */
  priceBump?: Numeric;
  /** A fixed time between blocks, or `clock`. */
  timestampIncrement?: Numeric;
}

export interface ServerFlags {
  /** Let this web origin in, beside loopback, wallet extensions and Remix; * lets all in. */
  allowOrigin?: string | readonly string[];
  /** It has no effect: a reply is sent as it is. */
  chunkSize?: number;
  /** Listen on a Unix socket too, or on Windows a named pipe. */
  ipc?: boolean | Path;
  /** It has no effect: every path answers. */
  rpcEndpoint?: string;
  /** Accept WebSockets. */
  ws?: boolean;
  /** It has no effect: replies are always text frames. */
  wsBinary?: boolean | "auto";
}

export interface WalletFlags {
  /** Write the accounts and keys here, as Ganache does. */
  accountKeysPath?: Path;
  /** Use these keys and balances, and derive none. */
  accounts?: readonly AccountOption[];
  /** Let every address send. */
  autoImpersonate?: boolean;
  /** The balance of each account. */
  defaultBalance?: Numeric;
  /** Use Ganache's well-known accounts. */
  deterministic?: boolean;
  /** Where to derive. */
  hdPath?: string | readonly string[];
  /** Add the account of a V3 keystore, or those of a folder. */
  keystore?: Path | readonly Path[];
  /** The keystores' password. */
  keystorePassword?: string;
  /** Start with the accounts locked. */
  lock?: boolean;
  /** The BIP-39 phrase. */
  mnemonic?: string;
  /** What unlocks them. */
  passphrase?: string;
  /** Make up a phrase, of 12 words. */
  random?: boolean;
  /** Make the phrase of this, as Ganache does. */
  seed?: string;
  /** How many accounts to derive. */
  totalAccounts?: Numeric;
  /** Unlock an account by index, or let any address send. */
  unlockedAccounts?: readonly (string | number | Uint8Array)[];
}

export interface FlagSpec {
  /** It is empty for an option outside the groups. */
  group: string;
  key: string;
  flag: string;
  isPath: boolean;
  isList: boolean;
}

export const FLAGS: readonly FlagSpec[] = [
  { group: "", key: "artifacts", flag: "artifacts", isPath: true, isList: true },
  { group: "", key: "compat", flag: "compat", isPath: false, isList: false },
  { group: "", key: "configOut", flag: "config-out", isPath: true, isList: false },
  { group: "", key: "disableBlockGasLimit", flag: "disable-block-gas-limit", isPath: false, isList: false },
  { group: "", key: "disableCodeSizeLimit", flag: "disable-code-size-limit", isPath: false, isList: false },
  { group: "", key: "disableConsoleLog", flag: "disable-console-log", isPath: false, isList: false },
  { group: "", key: "disableDefaultCreate2Deployer", flag: "disable-default-create2-deployer", isPath: false, isList: false },
  { group: "", key: "dumpState", flag: "dump-state", isPath: true, isList: false },
  { group: "", key: "loadState", flag: "load-state", isPath: true, isList: false },
  { group: "", key: "noCheats", flag: "no-cheats", isPath: false, isList: false },
  { group: "", key: "noCors", flag: "no-cors", isPath: false, isList: false },
  { group: "", key: "noRequestSizeLimit", flag: "no-request-size-limit", isPath: false, isList: false },
  { group: "", key: "solc", flag: "solc", isPath: true, isList: true },
  { group: "", key: "state", flag: "state", isPath: true, isList: false },
  { group: "", key: "stateInterval", flag: "state-interval", isPath: false, isList: false },
  { group: "chain", key: "allowUnlimitedContractSize", flag: "chain.allowUnlimitedContractSize", isPath: false, isList: false },
  { group: "chain", key: "allowUnlimitedInitCodeSize", flag: "chain.allowUnlimitedInitCodeSize", isPath: false, isList: false },
  { group: "chain", key: "asyncRequestProcessing", flag: "chain.asyncRequestProcessing", isPath: false, isList: false },
  { group: "chain", key: "chainId", flag: "chain.chainId", isPath: false, isList: false },
  { group: "chain", key: "codeSizeLimit", flag: "chain.codeSizeLimit", isPath: false, isList: false },
  { group: "chain", key: "genesis", flag: "init", isPath: true, isList: false },
  { group: "chain", key: "hardfork", flag: "chain.hardfork", isPath: false, isList: false },
  { group: "chain", key: "import", flag: "import", isPath: true, isList: true },
  { group: "chain", key: "kind", flag: "chain.kind", isPath: false, isList: false },
  { group: "chain", key: "networkId", flag: "chain.networkId", isPath: false, isList: false },
  { group: "chain", key: "number", flag: "chain.number", isPath: false, isList: false },
  { group: "chain", key: "plainRevm", flag: "chain.plainRevm", isPath: false, isList: false },
  { group: "chain", key: "pruneHistory", flag: "prune-history", isPath: false, isList: false },
  { group: "chain", key: "recentBlocks", flag: "chain.recentBlocks", isPath: false, isList: false },
  { group: "chain", key: "safeLag", flag: "chain.safeLag", isPath: false, isList: false },
  { group: "chain", key: "stackTracesInErrors", flag: "chain.stackTracesInErrors", isPath: false, isList: false },
  { group: "chain", key: "throwOnCallFailures", flag: "chain.throwOnCallFailures", isPath: false, isList: false },
  { group: "chain", key: "time", flag: "chain.time", isPath: false, isList: false },
  { group: "chain", key: "transactionGasCap", flag: "chain.transactionGasCap", isPath: false, isList: false },
  { group: "chain", key: "vmErrorsOnRPCResponse", flag: "chain.vmErrorsOnRPCResponse", isPath: false, isList: false },
  { group: "database", key: "dbPath", flag: "database.dbPath", isPath: true, isList: false },
  { group: "database", key: "repair", flag: "database.repair", isPath: false, isList: false },
  { group: "database", key: "sync", flag: "database.sync", isPath: false, isList: false },
  { group: "fork", key: "allowRpcUrls", flag: "fork.allowRpcUrls", isPath: false, isList: false },
  { group: "fork", key: "batchSize", flag: "fork.batchSize", isPath: false, isList: false },
  { group: "fork", key: "blockNumber", flag: "fork.blockNumber", isPath: false, isList: false },
  { group: "fork", key: "cacheDir", flag: "fork.cacheDir", isPath: true, isList: false },
  { group: "fork", key: "chainId", flag: "fork.chainId", isPath: false, isList: false },
  { group: "fork", key: "deleteCache", flag: "fork.deleteCache", isPath: false, isList: false },
  { group: "fork", key: "disableCache", flag: "fork.disableCache", isPath: false, isList: false },
  { group: "fork", key: "etherscanKey", flag: "fork.etherscanKey", isPath: false, isList: false },
  { group: "fork", key: "etherscanUrl", flag: "fork.etherscanUrl", isPath: false, isList: false },
  { group: "fork", key: "fallbackUrls", flag: "fork.fallbackUrls", isPath: false, isList: true },
  { group: "fork", key: "headers", flag: "fork.headers", isPath: false, isList: true },
  { group: "fork", key: "jwt", flag: "fork.jwt", isPath: false, isList: false },
  { group: "fork", key: "offline", flag: "fork.offline", isPath: false, isList: false },
  { group: "fork", key: "origin", flag: "fork.origin", isPath: false, isList: false },
  { group: "fork", key: "password", flag: "fork.password", isPath: false, isList: false },
  { group: "fork", key: "preLatestConfirmations", flag: "fork.preLatestConfirmations", isPath: false, isList: false },
  { group: "fork", key: "prefetch", flag: "fork.prefetch", isPath: false, isList: false },
  { group: "fork", key: "requestsPerSecond", flag: "fork.requestsPerSecond", isPath: false, isList: false },
  { group: "fork", key: "retries", flag: "fork.retries", isPath: false, isList: false },
  { group: "fork", key: "retryBackoff", flag: "fork.retryBackoff", isPath: false, isList: false },
  { group: "fork", key: "sources", flag: "fork.sources", isPath: false, isList: true },
  { group: "fork", key: "sourcifyUrl", flag: "fork.sourcifyUrl", isPath: false, isList: false },
  { group: "fork", key: "timeout", flag: "fork.timeout", isPath: false, isList: false },
  { group: "fork", key: "transactionHash", flag: "fork.transactionHash", isPath: false, isList: false },
  { group: "fork", key: "url", flag: "fork.url", isPath: false, isList: false },
  { group: "fork", key: "userAgent", flag: "fork.userAgent", isPath: false, isList: false },
  { group: "fork", key: "username", flag: "fork.username", isPath: false, isList: false },
  { group: "limits", key: "backlog", flag: "limits.backlog", isPath: false, isList: false },
  { group: "limits", key: "batchLength", flag: "limits.batchLength", isPath: false, isList: false },
  { group: "limits", key: "blocksAtOnce", flag: "limits.blocksAtOnce", isPath: false, isList: false },
  { group: "limits", key: "bodySize", flag: "limits.bodySize", isPath: false, isList: false },
  { group: "limits", key: "branches", flag: "limits.branches", isPath: false, isList: false },
  { group: "limits", key: "callTime", flag: "limits.callTime", isPath: false, isList: false },
  { group: "limits", key: "connections", flag: "limits.connections", isPath: false, isList: false },
  { group: "limits", key: "filters", flag: "limits.filters", isPath: false, isList: false },
  { group: "limits", key: "jsonDepth", flag: "limits.jsonDepth", isPath: false, isList: false },
  { group: "limits", key: "poolSize", flag: "limits.poolSize", isPath: false, isList: false },
  { group: "limits", key: "replySize", flag: "limits.replySize", isPath: false, isList: false },
  { group: "limits", key: "subscriptions", flag: "limits.subscriptions", isPath: false, isList: false },
  { group: "logging", key: "coverage", flag: "coverage", isPath: true, isList: false },
  { group: "logging", key: "coverageAppend", flag: "coverage-append", isPath: false, isList: false },
  { group: "logging", key: "debug", flag: "logging.debug", isPath: false, isList: false },
  { group: "logging", key: "file", flag: "logging.file", isPath: true, isList: false },
  { group: "logging", key: "gasReport", flag: "gas-report", isPath: false, isList: false },
  { group: "logging", key: "gasReportCompare", flag: "gas-report-compare", isPath: true, isList: false },
  { group: "logging", key: "gasReportJson", flag: "gas-report-json", isPath: true, isList: false },
  { group: "logging", key: "gasReportTolerance", flag: "gas-report-tolerance", isPath: false, isList: false },
  { group: "logging", key: "quiet", flag: "logging.quiet", isPath: false, isList: false },
  { group: "logging", key: "verbose", flag: "logging.verbose", isPath: false, isList: false },
  { group: "miner", key: "allowSameTimestamp", flag: "miner.allowSameTimestamp", isPath: false, isList: false },
  { group: "miner", key: "baseFee", flag: "miner.baseFee", isPath: false, isList: false },
  { group: "miner", key: "blockGasLimit", flag: "miner.blockGasLimit", isPath: false, isList: false },
  { group: "miner", key: "blockTime", flag: "miner.blockTime", isPath: false, isList: false },
  { group: "miner", key: "callGasLimit", flag: "miner.callGasLimit", isPath: false, isList: false },
  { group: "miner", key: "coinbase", flag: "miner.coinbase", isPath: false, isList: false },
  { group: "miner", key: "defaultGasPrice", flag: "miner.defaultGasPrice", isPath: false, isList: false },
  { group: "miner", key: "defaultTransactionGasLimit", flag: "miner.defaultTransactionGasLimit", isPath: false, isList: false },
  { group: "miner", key: "difficulty", flag: "miner.difficulty", isPath: false, isList: false },
  { group: "miner", key: "estimateInnerCalls", flag: "miner.estimateInnerCalls", isPath: false, isList: false },
  { group: "miner", key: "extraData", flag: "miner.extraData", isPath: false, isList: false },
  { group: "miner", key: "instamine", flag: "miner.instamine", isPath: false, isList: false },
  { group: "miner", key: "manual", flag: "no-mining", isPath: false, isList: false },
  { group: "miner", key: "mineEveryBlock", flag: "miner.mineEveryBlock", isPath: false, isList: false },
  { group: "miner", key: "mixed", flag: "mixed-mining", isPath: false, isList: false },
  { group: "miner", key: "order", flag: "miner.order", isPath: false, isList: false },
  { group: "miner", key: "priceBump", flag: "miner.priceBump", isPath: false, isList: false },
  { group: "miner", key: "timestampIncrement", flag: "miner.timestampIncrement", isPath: false, isList: false },
  { group: "server", key: "allowOrigin", flag: "allow-origin", isPath: false, isList: true },
  { group: "server", key: "chunkSize", flag: "server.chunkSize", isPath: false, isList: false },
  { group: "server", key: "ipc", flag: "ipc", isPath: true, isList: false },
  { group: "server", key: "rpcEndpoint", flag: "server.rpcEndpoint", isPath: false, isList: false },
  { group: "server", key: "ws", flag: "server.ws", isPath: false, isList: false },
  { group: "server", key: "wsBinary", flag: "server.wsBinary", isPath: false, isList: false },
  { group: "wallet", key: "accountKeysPath", flag: "wallet.accountKeysPath", isPath: true, isList: false },
  { group: "wallet", key: "accounts", flag: "wallet.accounts", isPath: false, isList: true },
  { group: "wallet", key: "autoImpersonate", flag: "wallet.autoImpersonate", isPath: false, isList: false },
  { group: "wallet", key: "defaultBalance", flag: "wallet.defaultBalance", isPath: false, isList: false },
  { group: "wallet", key: "deterministic", flag: "wallet.deterministic", isPath: false, isList: false },
  { group: "wallet", key: "hdPath", flag: "wallet.hdPath", isPath: false, isList: false },
  { group: "wallet", key: "keystore", flag: "wallet.keystore", isPath: true, isList: true },
  { group: "wallet", key: "keystorePassword", flag: "wallet.keystorePassword", isPath: false, isList: false },
  { group: "wallet", key: "lock", flag: "wallet.lock", isPath: false, isList: false },
  { group: "wallet", key: "mnemonic", flag: "wallet.mnemonic", isPath: false, isList: false },
  { group: "wallet", key: "passphrase", flag: "wallet.passphrase", isPath: false, isList: false },
  { group: "wallet", key: "random", flag: "wallet.random", isPath: false, isList: false },
  { group: "wallet", key: "seed", flag: "wallet.seed", isPath: false, isList: false },
  { group: "wallet", key: "totalAccounts", flag: "wallet.totalAccounts", isPath: false, isList: false },
  { group: "wallet", key: "unlockedAccounts", flag: "wallet.unlockedAccounts", isPath: false, isList: true },
];
