// Works out Hardhat's limits on gas, which depend on the hardfork, the chain type and two options.
import { refusal } from "./plugin-error.js";
import type { NetworkSettings } from "./settings.js";

/** EIP-7825 caps a transaction's gas from Osaka on. */
const OSAKA_GAS_CAP = 2n ** 24n;
/** With `blockGasLimit: false`, this is still the gas of a request that states none. */
const USUAL_BLOCK_GAS_LIMIT = 60_000_000n;

export interface GasLimits {
  /** This is true if EIP-7825 applies. */
  isCapped: boolean;
  /** This is the gas of a call or a send that states none. */
  defaultGas: bigint;
}

export function isOsakaOrLater(hardfork: string): boolean {
  return hardfork === "osaka" || hardfork === "amsterdam";
}

export function gasLimits({ blockGasLimit, hardfork, transactionGasCap: cap }: NetworkSettings): GasLimits {
  if (isOsakaOrLater(hardfork) && (cap === undefined || cap === OSAKA_GAS_CAP))
    return { isCapped: true, defaultGas: OSAKA_GAS_CAP };
  if (cap === undefined || cap === false) return { isCapped: false, defaultGas: blockGasLimit || USUAL_BLOCK_GAS_LIMIT };
  // No transaction that fits in a block can reach such a cap.
  if (blockGasLimit !== false && cap >= blockGasLimit) return { isCapped: false, defaultGas: cap };
  throw refusal(
    "transactionGasCap",
    `it is ${cap}, and devnode's only cap is Osaka's ${OSAKA_GAS_CAP}. Set it to false, or lower blockGasLimit to it`,
  );
}
