// Replaces the static methods with which Hardhat 3 creates its own network.
import { readFile } from "node:fs/promises";
import { announceFallback } from "../fallback.js";
import type { Installation } from "../installation.js";
import { PluginError } from "../plugin-error.js";
import type { AccountDerivation, CreateParameters, Errors, HookContext, OwnProviderClass } from "./hardhat.js";
import { Provider } from "./provider.js";
import { toSettings } from "./settings.js";

const FOLDER = "internal/builtin-plugins/network-manager";
/** From `-vvv` on, Hardhat prints call traces. */
const TRACE_VERBOSITY = 3;

interface Plugins {
  HardhatPluginError: new (plugin: string, message: string, parent?: Error) => Error;
}

/**
 * Hardhat does not tell `create` which project a network is for, and a process may hold several. So the caller enters
 * each project's context in the map that this returns, under `config.chainDescriptors`, which `create` is given.
 */
export async function replaceOwnNetwork(hardhat: Installation, first: HookContext): Promise<WeakMap<object, HookContext>> {
  const [{ EdrProvider }, errors, derivation, { HardhatPluginError }] = await Promise.all([
    hardhat.import<{ EdrProvider: OwnProviderClass }>(`${FOLDER}/edr/edr-provider.js`, "EdrProvider"),
    hardhat.import<Errors>(`${FOLDER}/provider-errors.js`, "ProviderError", "InvalidArgumentsError"),
    hardhat.import<AccountDerivation>(`${FOLDER}/edr/utils/convert-to-edr.js`, "hardhatAccountsToEdrOwnedAccounts"),
    hardhat.import<Plugins>("plugins.js", "HardhatPluginError"),
  ]);
  const contexts = new WeakMap<object, HookContext>();
  const createOwn = deferDecoder(EdrProvider);

  EdrProvider.create = async (parameters) => {
    const context = contexts.get(parameters.chainDescriptors) ?? first;
    const feature = featureOfOwnNetwork(parameters);
    if (feature) {
      announceFallback(feature);
      return createOwn(parameters, context);
    }
    try {
      const settings = await toSettings(parameters.networkConfig, context, derivation);
      return await Provider.start(settings, hardhat.version, errors, parameters.jsonRpcRequestWrapper);
    } catch (error) {
      // Hardhat prints an error of this class as one line, and any other as a bug with its stack.
      throw error instanceof PluginError ? new HardhatPluginError("hardhat-devnode", error.reason, error) : error;
    }
  };
  // The task `node` asserts that its provider is of this class.
  Object.defineProperty(EdrProvider, Symbol.hasInstance, {
    value: (it: object) => it instanceof Provider || Object.prototype.isPrototypeOf.call(EdrProvider.prototype, it),
  });
  return contexts;
}

function featureOfOwnNetwork({ coverageConfig, gasReportConfig, verbosity = 0 }: CreateParameters): string | undefined {
  if (coverageConfig) return "--coverage";
  if (gasReportConfig) return "--gas-stats";
  return verbosity >= TRACE_VERBOSITY ? "printing call traces (-vvv)" : undefined;
}

/**
 * Before its first network, Hardhat parses all builds for its own stack traces, which takes seconds and gigabytes in a
 * large project. This puts that off, and returns a function that creates Hardhat's own network with the builds.
 */
function deferDecoder(own: OwnProviderClass): (parameters: CreateParameters, context: HookContext) => Promise<object> {
  const [create, createDecoder] = [own.create.bind(own), own.createContractDecoder?.bind(own)];
  if (!createDecoder) return create;
  own.createContractDecoder = () => Promise.resolve({});
  const decoders = new WeakMap<HookContext["config"], Promise<object>>();
  return async (parameters, { config, artifacts }) => {
    if (!decoders.has(config))
      decoders.set(config, readBuilds(artifacts).then((buildInfos) => createDecoder({ buildInfos, ignoreContracts: false })));
    return create({ ...parameters, contractDecoder: await decoders.get(config) });
  };
}

async function readBuilds(artifacts: HookContext["artifacts"]): Promise<object[]> {
  const builds = [];
  for (const id of await artifacts.getAllBuildInfoIds()) {
    const [input, output] = [await artifacts.getBuildInfoPath(id), await artifacts.getBuildInfoOutputPath(id)];
    if (input && output) builds.push({ buildInfo: await readFile(input), output: await readFile(output) });
  }
  return builds;
}
