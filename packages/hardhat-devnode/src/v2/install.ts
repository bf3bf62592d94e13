// Makes Hardhat 2 create its network `hardhat` on devnode, inside the same wrappers as its own.
import { beginCoverage } from "../coverage.js";
import { announceFallback } from "../fallback.js";
import type { Installation } from "../installation.js";
import { PluginError } from "../plugin-error.js";
import type { ErrorClasses } from "../provider-error.js";
import type { NetworkSettings } from "../settings.js";
import type { AccountDerivation, Adapter, Construction, Context, Plugins } from "./hardhat.js";
import { Provider } from "./provider.js";
import { toSettings } from "./settings.js";

const FOLDER = "internal/core/providers";
/** A process may load its config more than once, and more than one copy of the plugin. */
const INSTALLED = Symbol.for("hardhat-devnode");

export function installInHardhat2(hardhat: Installation): void {
  const construction = hardhat.require<Construction>(`${FOLDER}/construction.js`, "createProvider", "applyProviderWrappers");
  if (INSTALLED in construction) return;
  beginCoverage();
  Object.defineProperty(construction, INSTALLED, { value: true });
  const { createProvider: createOwn } = construction;

  construction.createProvider = async (config, networkName, artifacts, extenders = []) => {
    if (networkName !== "hardhat") return createOwn(config, networkName, artifacts, extenders);
    const { environment } = hardhat.require<Context>("internal/context.js", "HardhatContext").HardhatContext.getHardhatContext();
    if (environment?.__SOLIDITY_COVERAGE_RUNNING) {
      announceFallback("solidity-coverage");
      return createOwn(config, networkName, artifacts, extenders);
    }

    const settings = toSettings(config, environment?.userConfig, (accounts) => {
      const derivation = hardhat.require<AccountDerivation>(`${FOLDER}/util.js`, "normalizeHardhatNetworkAccountsConfig");
      return derivation.normalizeHardhatNetworkAccountsConfig(accounts);
    });
    let provider: object = await startProvider(hardhat, settings);
    for (const extend of extenders) provider = await extend(provider, config, networkName);
    const adapter = hardhat.require<Adapter>(`${FOLDER}/backwards-compatibility.js`, "BackwardsCompatibilityProviderAdapter");
    const wrapped = construction.applyProviderWrappers(provider, config.networks.hardhat, extenders);
    return new adapter.BackwardsCompatibilityProviderAdapter(wrapped);
  };
}

async function startProvider(hardhat: Installation, settings: NetworkSettings): Promise<Provider> {
  const errors = hardhat.require<ErrorClasses>(`${FOLDER}/errors.js`, "ProviderError", "InvalidArgumentsError");
  try {
    return await Provider.start(settings, hardhat.version, errors);
  } catch (error) {
    if (!(error instanceof PluginError)) throw error;
    // Hardhat prints an error of this class as one line, and any other as a bug with its stack.
    const { HardhatPluginError } = hardhat.require<Plugins>("plugins.js", "HardhatPluginError");
    throw new HardhatPluginError("hardhat-devnode", error.reason, error);
  }
}
