/** A simulated network's config, in one form for Hardhat 2 and 3. The fields have Hardhat's names and meanings. */
export interface NetworkSettings {
  /** These are either keys, or the first accounts of Hardhat's usual mnemonic. */
  accounts: { secretKey: string; balance: bigint }[] | { count: number; etherEach: number };
  allowBlocksWithSameTimestamp: boolean;
  allowUnlimitedContractSize: boolean;
  /** `false` means that blocks have no limit. */
  blockGasLimit: bigint | false;
  chainId: number;
  chainType: string;
  coinbase: string | undefined;
  enableRip7212: boolean;
  forking: ForkSettings | undefined;
  gasEstimationMode: "topLevelSuccess" | "noInternalOutOfGas";
  hardfork: string;
  /** For each chain id that the user gave a hardfork history, the name of that option. */
  hardforkHistories: Map<bigint, string>;
  initialBaseFeePerGas: bigint | undefined;
  initialDate: Date | undefined;
  loggingEnabled: boolean;
  minGasPrice: bigint;
  mining: MiningSettings;
  networkId: number;
  paths: { artifacts: string; cache: string };
  throwOnCallFailures: boolean;
  throwOnTransactionFailures: boolean;
  /** `false` means no cap, and `undefined` the cap of the hardfork. */
  transactionGasCap: bigint | false | undefined;
}

export interface ForkSettings {
  url: string;
  blockNumber?: bigint | number;
  httpHeaders?: Record<string, string>;
}

export interface MiningSettings {
  auto: boolean;
  /** This is in milliseconds, or a range of them. 0 means no mining by interval. */
  interval: number | [number, number];
  mempool: { order: "fifo" | "priority" };
}

/** The part of a user's config that describes other chains: `chains` in Hardhat 2, and `chainDescriptors` in 3. */
export type ChainDescriptions = Record<string, { hardforkHistory?: object }>;

export function hardforkHistories(option: string, chains: ChainDescriptions = {}): Map<bigint, string> {
  const given = Object.entries(chains).filter(([, chain]) => chain.hardforkHistory !== undefined);
  return new Map(given.map(([id]) => [BigInt(id), `${option}.${id}.hardforkHistory`]));
}
