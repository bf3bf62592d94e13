// A config with no plugin but this one. NETWORK holds the network's config as JSON.
require("hardhat-devnode");
const { subtask } = require("hardhat/config");
const { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } = require("hardhat/builtin-tasks/task-names");
const { version } = require("solc/package.json");

// The compiler comes from npm, so Hardhat downloads nothing.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async () => ({
  compilerPath: require.resolve("solc/soljson.js"),
  isSolcJs: true,
  version,
  longVersion: version,
}));

module.exports = {
  solidity: { version, settings: { evmVersion: "cancun" } },
  networks: { hardhat: JSON.parse(process.env.NETWORK ?? "{}") },
  // devnode would find the usual folder by itself.
  paths: { artifacts: "built" },
};
