// Declares the parts of Hardhat 2 that the plugin uses. They are not imported, as a project may have Hardhat 3 instead.
import type { ChainDescriptions, MiningSettings } from "../settings.js";

export interface Config {
  networks: { hardhat: NetworkConfig };
  paths: { artifacts: string; cache: string };
}

export interface UserConfig {
  networks?: { hardhat?: { chains?: ChainDescriptions } };
}

/**
 * The resolved config of the network `hardhat`, less the fields that Hardhat's wrappers apply. `enableTransientStorage`
 * is left out too, because Hardhat's validation lets it only repeat what the hardfork says.
 */
export interface NetworkConfig {
  accounts: KeyedAccount[] | DerivedAccounts;
  allowBlocksWithSameTimestamp?: boolean;
  allowUnlimitedContractSize: boolean;
  blockGasLimit: number;
  chainId: number;
  coinbase?: string;
  enableRip7212?: boolean;
  forking?: { enabled: boolean; url?: string; blockNumber?: number; httpHeaders?: Record<string, string> };
  hardfork: string;
  initialBaseFeePerGas?: number;
  initialDate?: string;
  loggingEnabled: boolean;
  minGasPrice: bigint;
  mining: MiningSettings;
  throwOnCallFailures: boolean;
  throwOnTransactionFailures: boolean;
}

export interface KeyedAccount {
  privateKey: string;
  balance: string;
}

export interface DerivedAccounts {
  mnemonic: string;
  passphrase: string;
  path: string;
  initialIndex: number;
  count: number;
  accountsBalance: string;
}

export interface AccountDerivation {
  normalizeHardhatNetworkAccountsConfig(accounts: NetworkConfig["accounts"]): KeyedAccount[];
}

type Extender = (provider: object, config: Config, networkName: string) => object | Promise<object>;

export interface Construction {
  createProvider: (config: Config, networkName: string, artifacts: unknown, extenders?: Extender[]) => Promise<object>;
  applyProviderWrappers(provider: object, network: NetworkConfig, extenders: Extender[]): object;
}

export interface Adapter {
  BackwardsCompatibilityProviderAdapter: new (provider: object) => object;
}

export interface Context {
  HardhatContext: { getHardhatContext(): { environment?: { userConfig: UserConfig; __SOLIDITY_COVERAGE_RUNNING?: boolean } } };
}

export interface Plugins {
  HardhatPluginError: new (plugin: string, message: string, parent?: Error) => Error;
}
