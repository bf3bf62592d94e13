// Makes Hardhat 2 create its network `hardhat` on devnode. Hardhat then wraps it as it does its own.
import { announceFallback } from "../fallback.js";
import type { Installation } from "../installation.js";
import { PluginError } from "../plugin-error.js";
import type { ErrorClasses } from "../provider-error.js";
import type { NetworkSettings } from "../settings.js";
import { Provider } from "./provider.js";
import { toSettings, type Config, type NetworkParameters, type UserConfig } from "./settings.js";

interface Construction {
  createProvider: (config: Config, networkName: string, ...rest: unknown[]) => Promise<unknown>;
}

interface OwnNetwork {
  createHardhatNetworkProvider: (parameters: NetworkParameters, logger: { enabled: boolean }) => Promise<unknown>;
}

interface Context {
  HardhatContext: { getHardhatContext(): { environment?: Environment } };
}

interface Environment {
  userConfig: UserConfig;
  __SOLIDITY_COVERAGE_RUNNING?: boolean;
}

interface Plugins {
  HardhatPluginError: new (plugin: string, message: string, parent?: Error) => Error;
}

export function installInHardhat2(hardhat: Installation): void {
  const construction = hardhat.require<Construction>("internal/core/providers/construction.js", "createProvider");
  const { createProvider } = construction;
  let createOwn: OwnNetwork["createHardhatNetworkProvider"] | undefined;

  // The module of Hardhat's own network is slow to load, so it is changed only when a provider is about to be made.
  construction.createProvider = (config, networkName, ...rest) => {
    if (networkName !== "hardhat") return createProvider(config, networkName, ...rest);
    const own = hardhat.require<OwnNetwork>("internal/hardhat-network/provider/provider.js", "createHardhatNetworkProvider");
    createOwn ??= own.createHardhatNetworkProvider;
    const { HardhatContext } = hardhat.require<Context>("internal/context.js", "HardhatContext");
    const { environment } = HardhatContext.getHardhatContext();
    if (environment?.__SOLIDITY_COVERAGE_RUNNING) {
      announceFallback("solidity-coverage");
      own.createHardhatNetworkProvider = createOwn;
    } else {
      own.createHardhatNetworkProvider = (parameters, { enabled }) =>
        startProvider(hardhat, toSettings(parameters, enabled, config, environment?.userConfig));
    }
    return createProvider(config, networkName, ...rest);
  };
}

async function startProvider(hardhat: Installation, settings: NetworkSettings): Promise<Provider> {
  const errors = hardhat.require<ErrorClasses>("internal/core/providers/errors.js", "ProviderError", "InvalidArgumentsError");
  try {
    return await Provider.start(settings, hardhat.version, errors);
  } catch (error) {
    if (!(error instanceof PluginError)) throw error;
    // Hardhat prints an error of this class as one line, and any other as a bug with its stack.
    const { HardhatPluginError } = hardhat.require<Plugins>("plugins.js", "HardhatPluginError");
    throw new HardhatPluginError("hardhat-devnode", error.reason, error);
  }
}
