import { COVERAGE, coverageFile } from "./coverage.js";
import { PluginError } from "./plugin-error.js";

/** `HARDHAT_DEVNODE=off` leaves one command on Hardhat's own network, with no change to the config. */
export function isSwitchedOn(): boolean {
  const value = process.env.HARDHAT_DEVNODE || "on";
  if (value !== "on" && value !== "off") throw new PluginError(`HARDHAT_DEVNODE is "${value}": set it to on or off`);
  if (value === "off" && coverageFile()) throw new PluginError(`${COVERAGE} needs devnode, and HARDHAT_DEVNODE is off`);
  return value === "on";
}
