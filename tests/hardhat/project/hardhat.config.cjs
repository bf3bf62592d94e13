const path = require("node:path");
const { subtask } = require("hardhat/config");
const { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } = require("hardhat/builtin-tasks/task-names");
const { version } = require("solc/package.json");
require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");

// The compiler comes from npm, so Hardhat downloads nothing.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async () => ({
  compilerPath: require.resolve("solc/soljson.js"),
  isSolcJs: true,
  version,
  longVersion: version,
}));

const { BUILD_FOLDER, NODE_URL } = process.env;

module.exports = {
  solidity: { version, settings: { evmVersion: "cancun" } },
  networks: { localhost: { url: NODE_URL } },
  paths: { artifacts: path.join(BUILD_FOLDER, "artifacts"), cache: path.join(BUILD_FOLDER, "cache") },
  mocha: { reporter: "json", reporterOption: { output: path.join(BUILD_FOLDER, "report.json") } },
};
