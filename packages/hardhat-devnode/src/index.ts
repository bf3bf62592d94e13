// The entry point for `require`, with which Hardhat 2 loads its config. Loading it puts the network on devnode.
import { findHardhat } from "./installation.js";
import { PluginError } from "./plugin-error.js";
import { isSwitchedOn } from "./switch.js";
import { installInHardhat2 } from "./v2/install.js";

if (isSwitchedOn()) {
  const hardhat = findHardhat();
  if (hardhat.major !== 2) throw new PluginError(`on Hardhat ${hardhat.version}, use import and not require`);
  installInHardhat2(hardhat);
}
