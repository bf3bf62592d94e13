import { COVERAGE, coverageFile } from "./coverage.js";
import { PluginError } from "./plugin-error.js";

const announced = new Set<string>();

/** Says, once for each process, that `feature` is built into Hardhat's own network and so keeps the run there. */
export function announceFallback(feature: string): void {
  if (coverageFile()) throw new PluginError(`${COVERAGE} needs devnode, and ${feature} needs Hardhat's own network`);
  if (announced.has(feature)) return;
  announced.add(feature);
  console.warn(`hardhat-devnode: ${feature} needs Hardhat's own network, so this run does not use devnode.`);
}
