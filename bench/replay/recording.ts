// A test suite's requests, as NomicFoundation/edr records them: NAME.jsonl.gz, and NAME.failures.json beside it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

export interface Request {
  method: string;
  params?: unknown[];
}

export interface Chain {
  hardfork: string;
  time: string;
  gasLimit: number;
  hasUnlimitedCode: boolean;
  failsCalls: boolean;
  accounts: number;
  balance: bigint;
}

interface Header {
  providerConfig: {
    hardfork: string;
    allowUnlimitedContractSize: boolean;
    bailOnCallFailure: boolean;
    ownedAccounts: unknown[];
    genesisState: Record<string, { balance: string }>;
    network: { Local: { genesisBlockGasLimit: number; genesisBlockTime: string } };
  };
}

export const filesOf = (folder: string, suite: string) => ({
  requests: join(folder, `${suite}.jsonl.gz`),
  failures: join(folder, `${suite}.failures.json`),
});

export function readRecording(folder: string, suite: string) {
  const files = filesOf(folder, suite);
  const [header = "", ...lines] = gunzipSync(readFileSync(files.requests)).toString().trimEnd().split("\n");
  const config = (JSON.parse(header) as Header).providerConfig;
  const chain: Chain = {
    hardfork: config.hardfork.toLowerCase(),
    time: config.network.Local.genesisBlockTime,
    gasLimit: config.network.Local.genesisBlockGasLimit,
    hasUnlimitedCode: config.allowUnlimitedContractSize,
    failsCalls: config.bailOnCallFailure,
    accounts: config.ownedAccounts.length,
    balance: BigInt(Object.values(config.genesisState)[0]?.balance ?? 0),
  };
  return {
    chain,
    requests: lines.map((line) => JSON.parse(line) as Request),
    /** The indexes of the requests that failed. */
    failing: new Set(JSON.parse(readFileSync(files.failures, "utf8")) as number[]),
  };
}
