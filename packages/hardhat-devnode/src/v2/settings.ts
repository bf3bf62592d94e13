// Reads the settings of Hardhat 2's network.
import { hardforkHistories } from "../settings.js";
import type { ChainDescriptions, MiningSettings, NetworkSettings } from "../settings.js";

export interface Config {
  paths: { artifacts: string; cache: string };
}

export interface UserConfig {
  networks?: { hardhat?: { chains?: ChainDescriptions } };
}

/**
 * Hardhat makes these of the network's config, and derives the accounts' keys. `enableTransientStorage` is left out,
 * because Hardhat's validation lets it only repeat what the hardfork says.
 */
export interface NetworkParameters {
  allowBlocksWithSameTimestamp: boolean;
  allowUnlimitedContractSize: boolean;
  automine: boolean;
  blockGasLimit: number;
  chainId: number;
  coinbase?: string;
  enableRip7212?: boolean;
  forkConfig?: { jsonRpcUrl: string; blockNumber?: number; httpHeaders?: Record<string, string> };
  genesisAccounts: { privateKey: string; balance: string | number | bigint }[];
  hardfork: string;
  initialBaseFeePerGas?: number;
  initialDate?: Date;
  intervalMining: MiningSettings["interval"];
  mempoolOrder: MiningSettings["mempool"]["order"];
  minGasPrice: bigint;
  networkId: number;
  throwOnCallFailures: boolean;
  throwOnTransactionFailures: boolean;
}

/** Hardhat 2 has no option for the cap of EIP-7825. It lifts the cap if the block gas limit is exactly this. */
const UNCAPPED_BLOCK_GAS_LIMIT = Number.MAX_SAFE_INTEGER;

export function toSettings(
  given: NetworkParameters,
  loggingEnabled: boolean,
  { paths }: Config,
  userConfig: UserConfig | undefined,
): NetworkSettings {
  const { forkConfig: fork, initialBaseFeePerGas } = given;
  return {
    accounts: given.genesisAccounts.map(({ privateKey, balance }) => ({ secretKey: privateKey, balance: BigInt(balance) })),
    allowBlocksWithSameTimestamp: given.allowBlocksWithSameTimestamp,
    allowUnlimitedContractSize: given.allowUnlimitedContractSize,
    blockGasLimit: BigInt(given.blockGasLimit),
    chainId: given.chainId,
    chainType: "generic",
    coinbase: given.coinbase,
    enableRip7212: given.enableRip7212 ?? false,
    forking: fork && { url: fork.jsonRpcUrl, blockNumber: fork.blockNumber, httpHeaders: fork.httpHeaders },
    gasEstimationMode: "topLevelSuccess",
    hardfork: given.hardfork,
    hardforkHistories: hardforkHistories("chains", userConfig?.networks?.hardhat?.chains),
    initialBaseFeePerGas: initialBaseFeePerGas === undefined ? undefined : BigInt(initialBaseFeePerGas),
    initialDate: given.initialDate,
    loggingEnabled,
    minGasPrice: given.minGasPrice,
    mining: { auto: given.automine, interval: given.intervalMining, mempool: { order: given.mempoolOrder } },
    networkId: given.networkId,
    paths,
    throwOnCallFailures: given.throwOnCallFailures,
    throwOnTransactionFailures: given.throwOnTransactionFailures,
    transactionGasCap: given.blockGasLimit === UNCAPPED_BLOCK_GAS_LIMIT ? false : undefined,
  };
}
