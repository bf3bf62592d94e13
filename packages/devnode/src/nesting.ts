// Converts options from the flat and the nested form into the nested form alone.
import { constants } from "node:buffer";
import type { FlatOptions, ForkOptions, NestedOptions, OptionGroups, ProviderOptions } from "./options.js";
import { isForkProvider } from "./relay.js";

type NestedPath = { [Group in keyof OptionGroups]: [Group, keyof OptionGroups[Group]] }[keyof OptionGroups];

/** Maps each flat option to its nested one. If two flat options map to the same one, the first that is listed wins. */
const NESTED_PATHS: Record<keyof FlatOptions, NestedPath> = {
  allowUnlimitedContractSize: ["chain", "allowUnlimitedContractSize"],
  asyncRequestProcessing: ["chain", "asyncRequestProcessing"],
  chainId: ["chain", "chainId"],
  _chainIdRpc: ["chain", "chainId"],
  _chainId: ["chain", "chainId"],
  hardfork: ["chain", "hardfork"],
  network_id: ["chain", "networkId"],
  pruneHistory: ["chain", "pruneHistory"],
  time: ["chain", "time"],
  vmErrorsOnRPCResponse: ["chain", "vmErrorsOnRPCResponse"],
  db: ["database", "db"],
  db_path: ["database", "dbPath"],
  fork_block_number: ["fork", "blockNumber"],
  debug: ["logging", "debug"],
  logger: ["logging", "logger"],
  quiet: ["logging", "quiet"],
  verbose: ["logging", "verbose"],
  blockTime: ["miner", "blockTime"],
  callGasLimit: ["miner", "callGasLimit"],
  gasLimit: ["miner", "blockGasLimit"],
  gasPrice: ["miner", "defaultGasPrice"],
  instamine: ["miner", "instamine"],
  ws: ["server", "ws"],
  account_keys_path: ["wallet", "accountKeysPath"],
  accounts: ["wallet", "accounts"],
  default_balance_ether: ["wallet", "defaultBalance"],
  deterministic: ["wallet", "deterministic"],
  hd_path: ["wallet", "hdPath"],
  hdPath: ["wallet", "hdPath"],
  mnemonic: ["wallet", "mnemonic"],
  secure: ["wallet", "lock"],
  seed: ["wallet", "seed"],
  total_accounts: ["wallet", "totalAccounts"],
  unlocked_accounts: ["wallet", "unlockedAccounts"],
};

/** Returns the options in nested form, and throws if one is unsupported. It does not change the caller's objects. */
export function nest(given: ProviderOptions): NestedOptions {
  const options: NestedOptions = {
    ...given,
    compat: given.compat ?? "ganache",
    chain: { ...given.chain },
    database: { ...given.database },
    fork: forkOptions(given.fork),
    limits: { ...given.limits },
    logging: { ...given.logging },
    miner: { ...given.miner },
    server: { ...given.server },
    wallet: { ...given.wallet },
  };
  // Only Ganache 6 reads a flat `hdPath`, and it expects a trailing slash that adds no step.
  const flat: FlatOptions = { ...given, hdPath: given.hdPath?.replace(/\/$/, "") };
  for (const [name, [group, key]] of Object.entries(NESTED_PATHS)) {
    const value = flat[name as keyof FlatOptions];
    if (value != null) (options[group] as Record<string, unknown>)[key] ??= value;
    delete (options as FlatOptions)[name as keyof FlatOptions];
  }
  rejectUnsupported(options, given.flavor);
  applyDefaults(options);
  return options;
}

function forkOptions(fork: ProviderOptions["fork"]): ForkOptions {
  if (!fork) return {};
  if (typeof fork === "string" || fork instanceof URL) return { url: fork };
  return isForkProvider(fork) ? { provider: fork } : { ...fork };
}

function rejectUnsupported({ database, fork, logging, wallet }: NestedOptions, flavor: string | undefined): void {
  if (flavor && flavor !== "ethereum")
    throw new Error(`the flavor "${flavor}" is not supported: devnode is an Ethereum node`);
  if (database.db)
    throw new Error("database.db is not supported: give a folder as database.dbPath, or nothing for a chain in memory");
  if (fork.network)
    throw new Error(
      "fork.network is not supported: devnode has no provider of its own, so give fork.url or fork.provider",
    );
  if (fork.provider && fork.url) throw new Error("fork.provider cannot go with fork.url: give one of them");
  if (fork.provider && !isForkProvider(fork.provider))
    throw new TypeError("fork.provider must have a request, sendAsync or send method");
  if (logging.logger && typeof logging.logger.log !== "function")
    throw new TypeError("logging.logger must have a log method");
  if (wallet.accounts && !Array.isArray(wallet.accounts)) {
    throw new TypeError(
      "wallet.accounts must be a list of { secretKey, balance }: for a number of accounts, give wallet.totalAccounts",
    );
  }
}

function applyDefaults({ compat, chain, database, fork, limits, wallet }: NestedOptions): void {
  // A reply must fit in one V8 string. The margin leaves room for the JSON around the result.
  limits.replySize ??= constants.MAX_STRING_LENGTH - 2 ** 16;
  // Truffle passes "*" to accept any network id.
  if (chain.networkId === "*") delete chain.networkId;
  if (compat !== "ganache") return;
  // The chain would also use the time as its network id, but then `getOptions` would not know the value.
  if (!database.dbPath && !fork.url && !fork.provider && !fork.offline) chain.networkId ??= Date.now();
  // Ganache 7 reads a trailing slash as one more step, with index 0.
  if (typeof wallet.hdPath === "string") wallet.hdPath = wallet.hdPath.replace(/\/$/, "/0");
}
