// Translates a network's settings into devnode's options, and refuses those that have no translation.
import { join } from "node:path";
import type { ProviderOptions } from "devnode";
import { gasLimits, isOsakaOrLater } from "./gas-limits.js";
import { refusal } from "./plugin-error.js";
import type { MiningSettings, NetworkSettings } from "./settings.js";

export function toOptions(settings: NetworkSettings): ProviderOptions {
  const { accounts, blockGasLimit, forking, paths } = settings;
  if (settings.enableRip7212 && !isOsakaOrLater(settings.hardfork))
    throw refusal("enableRip7212", `devnode has that precompile from osaka on, and the hardfork is ${settings.hardfork}`);
  const { isCapped, defaultGas } = gasLimits(settings);
  return {
    compat: "hardhat",
    artifacts: join(paths.artifacts, "build-info"),
    // The plugin prints `console.log` whether or not the log is on, so the log must not print it again.
    disableConsoleLog: true,
    disableDefaultCreate2Deployer: true,
    disableCodeSizeLimit: settings.allowUnlimitedContractSize || undefined,
    disableBlockGasLimit: blockGasLimit === false || undefined,
    chain: {
      chainId: settings.chainId,
      networkId: settings.networkId,
      hardfork: settings.hardfork,
      kind: kindOf(settings.chainType),
      // On Hardhat too, a fork's clock goes on from its block.
      time: forking ? undefined : settings.initialDate,
      transactionGasCap: isCapped,
      throwOnCallFailures: settings.throwOnCallFailures,
      vmErrorsOnRPCResponse: settings.throwOnTransactionFailures,
      stackTracesInErrors: true,
    },
    miner: {
      ...miningOptions(settings.mining),
      allowSameTimestamp: settings.allowBlocksWithSameTimestamp,
      baseFee: settings.initialBaseFeePerGas,
      blockGasLimit: blockGasLimit || undefined,
      callGasLimit: defaultGas,
      coinbase: settings.coinbase,
      estimateInnerCalls: settings.gasEstimationMode === "noInternalOutOfGas",
    },
    wallet: walletOptions(accounts),
    fork: {
      url: forking?.url,
      blockNumber: forking?.blockNumber,
      headers: Object.entries(forking?.httpHeaders ?? {}).map(([name, value]) => ({ name, value })),
      cacheDir: join(paths.cache, "devnode-forks"),
    },
  };
}

function walletOptions(accounts: NetworkSettings["accounts"]): ProviderOptions["wallet"] {
  if (!Array.isArray(accounts)) return { totalAccounts: accounts.count, defaultBalance: accounts.etherEach };
  return accounts.length > 0 ? { accounts } : { totalAccounts: 0 };
}

/** Hardhat keeps to its chain type on a fork, whichever chain that is of. */
function kindOf(chainType: string): "optimism" | "ethereum" {
  if (chainType === "op") return "optimism";
  if (chainType === "l1" || chainType === "generic") return "ethereum";
  throw refusal("chainType", `it is "${chainType}", and devnode runs "l1", "generic" and "op"`);
}

function miningOptions({ auto, interval, mempool }: MiningSettings): ProviderOptions["miner"] {
  const order = mempool.order === "fifo" ? "fifo" : "fees";
  // Hardhat draws each wait from the range. The middle is one such draw, and keeps runs repeatable.
  const milliseconds = Array.isArray(interval) ? Math.max(1, (interval[0] + interval[1]) / 2) : interval;
  if (milliseconds > 0) return { order, blockTime: milliseconds / 1000, mixed: auto || undefined };
  return { order, manual: !auto || undefined };
}
