// Writes options as the command line has them. One that is not listed here is ignored, as in Ganache: tools pass on their own.
import { fileURLToPath } from "node:url";
import { isDate, isUint8Array } from "node:util/types";
import { toHex } from "./json-rpc.js";
import type { AccountOption, NestedOptions, OptionGroups, UngroupedOptions } from "./options.js";

export type Flag = [name: string, value: string];

/** Gives a text for each time that the flag is repeated. */
type Writer = (value: unknown, name: string) => string[];
/** `null` is for an option that the chain does not hear of. */
type Writers<Options> = Record<keyof Options, Writer | null>;

const one: Writer = (value, name) => [text(value, name)];
const each =
  (write: Writer): Writer =>
  (values, name) =>
    [values].flat().flatMap((value) => write(value, name));

const path: Writer = (value, name) => {
  if (typeof value === "number") throw new TypeError(`${name} must be a path, not the file descriptor ${value}`);
  if (value instanceof URL) return [fileURLToPath(value)];
  return one(isUint8Array(value) ? Buffer.from(value).toString() : value, name);
};

/** JavaScript reads more forms of a date than the command line does, and in the local zone. */
const time: Writer = (value, name) => {
  const date = typeof value === "string" && Number.isNaN(Number(value)) ? new Date(value) : value;
  return one(isDate(date) && !Number.isNaN(date.getTime()) ? date.toISOString() : value, name);
};

const account: Writer = (value, name) => {
  const { secretKey, balance } = value as AccountOption;
  return [`${text(secretKey, name)},${text(balance ?? 0, name)}`];
};

const header: Writer = (value, name) => {
  if (typeof value === "string") return [value];
  const given = value as { name: unknown; value: unknown };
  return [`${text(given.name, name)}: ${text(given.value, name)}`];
};

const hdPath: Writer = (value, name) => one(Array.isArray(value) ? value.join("/") : value, name);

const UNGROUPED: Writers<UngroupedOptions> = {
  artifacts: each(path),
  compat: one,
  configOut: path,
  disableBlockGasLimit: one,
  disableCodeSizeLimit: one,
  disableConsoleLog: one,
  disableDefaultCreate2Deployer: one,
  dumpState: path,
  loadState: path,
  noCheats: one,
  noCors: one,
  noRequestSizeLimit: one,
  state: path,
  stateInterval: one,
};

const GROUPS: { [Group in keyof OptionGroups]: Writers<OptionGroups[Group]> } = {
  chain: {
    ...single(
      "allowUnlimitedContractSize",
      "allowUnlimitedInitCodeSize",
      "asyncRequestProcessing",
      "chainId",
      "codeSizeLimit",
    ),
    ...single("hardfork", "networkId", "number", "safeLag", "transactionGasCap", "vmErrorsOnRPCResponse"),
    genesis: path,
    import: each(path),
    time,
  },
  database: { ...single("repair", "sync"), db: null, dbPath: path },
  fork: {
    ...single(
      "allowRpcUrls",
      "blockNumber",
      "chainId",
      "deleteCache",
      "disableCache",
      "jwt",
      "offline",
      "origin",
      "password",
    ),
    ...single(
      "preLatestConfirmations",
      "requestsPerSecond",
      "retries",
      "retryBackoff",
      "timeout",
      "url",
      "userAgent",
      "username",
    ),
    cacheDir: path,
    headers: each(header),
    network: null,
    provider: null,
  },
  limits: {
    ...single("backlog", "batchLength", "blocksAtOnce", "bodySize", "branches", "callTime", "connections", "filters"),
    ...single("jsonDepth", "poolSize", "replySize", "subscriptions"),
  },
  logging: { ...single("debug", "quiet", "verbose"), file: path, logger: null },
  miner: {
    ...single(
      "allowSameTimestamp",
      "baseFee",
      "blockGasLimit",
      "blockTime",
      "callGasLimit",
      "coinbase",
      "defaultGasPrice",
    ),
    ...single(
      "defaultTransactionGasLimit",
      "difficulty",
      "extraData",
      "instamine",
      "manual",
      "mineEveryBlock",
      "mixed",
      "order",
    ),
    ...single("priceBump", "timestampIncrement"),
  },
  server: { ...single("chunkSize", "rpcEndpoint", "ws", "wsBinary"), allowOrigin: each(one), ipc: path },
  wallet: {
    ...single(
      "autoImpersonate",
      "defaultBalance",
      "deterministic",
      "keystorePassword",
      "lock",
      "mnemonic",
      "passphrase",
    ),
    ...single("random", "seed", "totalAccounts"),
    accountKeysPath: path,
    accounts: each(account),
    hdPath,
    keystore: each(path),
    unlockedAccounts: each(one),
  },
};

export function toFlags(options: Partial<NestedOptions>): Flag[] {
  const grouped = Object.entries(GROUPS).map(([group, writers]) =>
    write(options[group as keyof OptionGroups], writers, `${group}.`),
  );
  return [write(options, UNGROUPED, ""), ...grouped].flat();
}

function write(values: object | undefined, writers: Record<string, Writer | null>, prefix: string): Flag[] {
  return Object.entries(writers).flatMap(([key, writer]) => {
    const [name, value] = [prefix + key, (values as Record<string, unknown> | undefined)?.[key]];
    return writer && value != null ? writer(value, name).map((written): Flag => [name, written]) : [];
  });
}

function single<Key extends string>(...keys: Key[]): Record<Key, Writer> {
  return Object.fromEntries(keys.map((key) => [key, one])) as Record<Key, Writer>;
}

export function text(value: unknown, name: string): string {
  if (isUint8Array(value)) return toHex(value);
  // A large number would be written with an exponent.
  if (Number.isInteger(value)) return BigInt(value as number).toString();
  // The big numbers of libraries write themselves.
  const written = String(value);
  if (value == null || typeof value === "function" || (typeof value === "object" && written.startsWith("[object "))) {
    throw new TypeError(`invalid value for ${name}: expected a string, a number, a bigint, a boolean or a Buffer`);
  }
  return written;
}
