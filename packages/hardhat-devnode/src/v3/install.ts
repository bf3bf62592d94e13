// Makes Hardhat 3 create its `edr-simulated` networks on devnode. Hardhat's hooks then wrap them as they do its own.
import { beginCoverage } from "../coverage.js";
import type { Installation } from "../installation.js";
import type { HookContext } from "./hardhat.js";
import { replaceOwnNetwork } from "./replacement.js";

const ID = "hardhat-devnode:network";

interface BuiltinPlugins {
  builtinPlugins: object[];
}

/** Adds a plugin to those that Hardhat always loads, so that the config needs nothing but the import. */
export async function installInHardhat3(hardhat: Installation): Promise<void> {
  const { builtinPlugins } = await hardhat.import<BuiltinPlugins>("internal/builtin-plugins/index.js", "builtinPlugins");
  if (builtinPlugins.some((plugin) => "id" in plugin && plugin.id === ID)) return;
  beginCoverage();

  // The modules of Hardhat's own network are slow to load, so they are changed only when a connection is about to be made.
  let replacing: ReturnType<typeof replaceOwnNetwork> | undefined;
  const newConnection = async (context: HookContext, next: (context: HookContext) => Promise<unknown>) => {
    (await (replacing ??= replaceOwnNetwork(hardhat, context))).set(context.config.chainDescriptors, context);
    return next(context);
  };
  const network = () => Promise.resolve({ default: () => Promise.resolve({ newConnection }) });
  builtinPlugins.push({ id: ID, npmPackage: null, hookHandlers: { network } });
}
