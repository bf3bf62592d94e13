// A config with no plugin but this one. NETWORK holds the network's config as JSON, and CHAINS the chain descriptors.
import "hardhat-devnode";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const network = { type: "edr-simulated", ...JSON.parse(process.env.NETWORK ?? "{}") };

export default {
  // The compiler comes from npm, so Hardhat downloads nothing.
  solidity: { version: require("solc/package.json").version, path: require.resolve("solc/soljson.js"), settings: { evmVersion: "cancun" } },
  networks: { default: network, node: network },
  chainDescriptors: JSON.parse(process.env.CHAINS ?? "{}"),
  // devnode would find the usual folder by itself.
  paths: { artifacts: "built" },
};
