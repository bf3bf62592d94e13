// Reads the settings of Hardhat 2's network.
import { hardforkHistories, type NetworkSettings } from "../settings.js";
import type { Config, KeyedAccount, NetworkConfig, UserConfig } from "./hardhat.js";

/** Hardhat 2 has no option for the cap of EIP-7825. It lifts the cap if the block gas limit is exactly this. */
const UNCAPPED_BLOCK_GAS_LIMIT = Number.MAX_SAFE_INTEGER;
const USUAL_MNEMONIC = "test test test test test test test test test test test junk";
const USUAL_PATH = "m/44'/60'/0'/0";
const ETHER = 10n ** 18n;

type Derive = (accounts: NetworkConfig["accounts"]) => KeyedAccount[];

export function toSettings({ networks, paths }: Config, userConfig: UserConfig | undefined, derive: Derive): NetworkSettings {
  const given = networks.hardhat;
  const { forking: fork, initialBaseFeePerGas, initialDate } = given;
  return {
    accounts: toAccounts(given.accounts, derive),
    allowBlocksWithSameTimestamp: given.allowBlocksWithSameTimestamp ?? false,
    allowUnlimitedContractSize: given.allowUnlimitedContractSize,
    blockGasLimit: BigInt(given.blockGasLimit),
    chainId: given.chainId,
    chainType: "generic",
    coinbase: given.coinbase,
    enableRip7212: given.enableRip7212 ?? false,
    forking: fork?.enabled && fork.url !== undefined ? { ...fork, url: fork.url } : undefined,
    gasEstimationMode: "topLevelSuccess",
    hardfork: given.hardfork,
    hardforkHistories: hardforkHistories("chains", userConfig?.networks?.hardhat?.chains),
    initialBaseFeePerGas: initialBaseFeePerGas === undefined ? undefined : BigInt(initialBaseFeePerGas),
    initialDate: initialDate === undefined ? undefined : new Date(initialDate),
    loggingEnabled: given.loggingEnabled,
    minGasPrice: given.minGasPrice,
    mining: given.mining,
    networkId: given.chainId,
    paths,
    throwOnCallFailures: given.throwOnCallFailures,
    throwOnTransactionFailures: given.throwOnTransactionFailures,
    transactionGasCap: given.blockGasLimit === UNCAPPED_BLOCK_GAS_LIMIT ? false : undefined,
  };
}

/** Hardhat 2 stretches the mnemonic again for each key, which is most of its start. devnode derives the usual keys itself. */
function toAccounts(given: NetworkConfig["accounts"], derive: Derive): NetworkSettings["accounts"] {
  if (!Array.isArray(given)) {
    const { mnemonic, passphrase, path, initialIndex, count } = given;
    const balance = BigInt(given.accountsBalance);
    const etherEach = Number(balance / ETHER);
    const isUsual = mnemonic === USUAL_MNEMONIC && passphrase === "" && path === USUAL_PATH && initialIndex === 0;
    if (isUsual && balance % ETHER === 0n && Number.isSafeInteger(etherEach)) return { count, etherEach };
  }
  return derive(given).map(({ privateKey, balance }) => ({ secretKey: privateKey, balance: BigInt(balance) }));
}
