// Brings the forms in which options may be given into one.
import { constants } from "node:buffer";
import type { FlatOptions, ForkOptions, NestedOptions, OptionGroups, ProviderOptions } from "./options.js";
import { isForkProvider } from "./relay.js";

type Home = { [Group in keyof OptionGroups]: [Group, keyof OptionGroups[Group]] }[keyof OptionGroups];

/** Of two with one home, the first wins. */
const HOMES: Record<keyof FlatOptions, Home> = {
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

/** Throws for what cannot work. The caller's objects stay as they are. */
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
  // Only Ganache 6 read this name, and there the path ends with a slash.
  const flat: FlatOptions = { ...given, hdPath: given.hdPath?.replace(/\/$/, "") };
  for (const [name, [group, key]] of Object.entries(HOMES)) {
    const value = flat[name as keyof FlatOptions];
    if (value != null) (options[group] as Record<string, unknown>)[key] ??= value;
    delete (options as FlatOptions)[name as keyof FlatOptions];
  }
  refuseImpossible(options, given.flavor);
  fillIn(options);
  return options;
}

function forkOptions(fork: ProviderOptions["fork"]): ForkOptions {
  if (!fork) return {};
  if (typeof fork === "string" || fork instanceof URL) return { url: fork };
  return isForkProvider(fork) ? { provider: fork } : { ...fork };
}

function refuseImpossible({ database, fork, logging, wallet }: NestedOptions, flavor: string | undefined): void {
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

function fillIn({ compat, chain, database, fork, limits, wallet }: NestedOptions): void {
  // The margin is for what surrounds a result.
  limits.replySize ??= constants.MAX_STRING_LENGTH - 2 ** 16;
  // Truffle's way to say that any will do.
  if (chain.networkId === "*") delete chain.networkId;
  if (compat !== "ganache") return;
  // The chain would make up the same, but `getOptions` could not tell it.
  if (!database.dbPath && !fork.url && !fork.provider && !fork.offline) chain.networkId ??= Date.now();
  // Ganache 7 reads the nothing after a last slash as one more step, of 0.
  if (typeof wallet.hdPath === "string") wallet.hdPath = wallet.hdPath.replace(/\/$/, "/0");
}
