// Reads the settings of a network of Hardhat 3.
import { hardforkHistories, type NetworkSettings } from "../settings.js";
import type { AccountDerivation, HookContext, NetworkConfig } from "./hardhat.js";

const DEFAULT_BLOCK_GAS_LIMIT = 60_000_000n;

/** Deriving keys from a mnemonic is slow, and many suites open a connection for each file. */
const derived = new WeakMap<object, Promise<NetworkSettings["accounts"]>>();

export async function toSettings(
  given: NetworkConfig,
  { config, userConfig }: HookContext,
  { hardhatAccountsToEdrOwnedAccounts: derive }: AccountDerivation,
): Promise<NetworkSettings> {
  const accounts = derived.get(given.accounts) ?? derive(given.accounts);
  derived.set(given.accounts, accounts);
  const fork = given.forking?.enabled ? given.forking : undefined;
  return {
    accounts: await accounts,
    allowBlocksWithSameTimestamp: given.allowBlocksWithSameTimestamp,
    allowUnlimitedContractSize: given.allowUnlimitedContractSize ?? false,
    blockGasLimit: given.blockGasLimit ?? DEFAULT_BLOCK_GAS_LIMIT,
    chainId: given.chainId,
    chainType: given.chainType,
    coinbase: `0x${Buffer.from(given.coinbase).toString("hex")}`,
    enableRip7212: false,
    forking: fork && { url: await fork.url.getUrl(), blockNumber: fork.blockNumber, httpHeaders: fork.httpHeaders },
    gasEstimationMode: given.gasEstimationMode ?? "topLevelSuccess",
    hardfork: given.hardfork,
    hardforkHistories: hardforkHistories("chainDescriptors", userConfig.chainDescriptors),
    initialBaseFeePerGas: given.initialBaseFeePerGas,
    initialDate: new Date(given.initialDate),
    loggingEnabled: given.loggingEnabled,
    minGasPrice: given.minGasPrice,
    mining: given.mining,
    networkId: given.networkId,
    paths: config.paths,
    throwOnCallFailures: given.throwOnCallFailures,
    throwOnTransactionFailures: given.throwOnTransactionFailures,
    transactionGasCap: given.transactionGasCap,
  };
}
