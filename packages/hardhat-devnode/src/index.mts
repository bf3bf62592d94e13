// The entry point for `import`, with which Hardhat 3 loads its config. Loading it puts the networks on devnode.
import { createRequire } from "node:module";

// Hardhat may load a TypeScript config in a namespace of tsx's, where each import gives a private copy of a module.
// `require` leaves that namespace, so that the rest of the plugin reaches the modules that Hardhat itself runs.
const require = createRequire(new URL("index.js", import.meta.url));
const { findHardhat } = require("./installation.js") as typeof import("./installation.js");
const { isSwitchedOn } = require("./switch.js") as typeof import("./switch.js");
const { installInHardhat3 } = require("./v3/install.js") as typeof import("./v3/install.js");

if (isSwitchedOn()) {
  const hardhat = findHardhat();
  if (hardhat.major === 2) require("./index.js");
  else await installInHardhat3(hardhat);
}

/** The import has done all the work. This value lets a config also list the plugin in `plugins`, as is the custom. */
const plugin: { id: string } = { id: "hardhat-devnode" };
export default plugin;
