const { subtask } = require("hardhat/config");
const { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } = require("hardhat/builtin-tasks/task-names");
require("@nomicfoundation/hardhat-verify");

const { API, API_URL, CHAIN_ID, RPC_URL, SOLC_VERSION, SOLJSON } = process.env;
const version = SOLC_VERSION.split("+")[0];

// The compiler comes from npm, so Hardhat downloads nothing.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async () => ({ compilerPath: SOLJSON, isSolcJs: true, version, longVersion: SOLC_VERSION }));

module.exports = {
  solidity: { version, settings: { evmVersion: "cancun" } },
  networks: { devnode: { url: RPC_URL } },
  etherscan: {
    enabled: API === "etherscan",
    // With one key for all networks, the plugin would ignore `apiURL` and ask Etherscan itself.
    apiKey: { devnode: "unused" },
    customChains: [{ network: "devnode", chainId: Number(CHAIN_ID), urls: { apiURL: `${API_URL}/api`, browserURL: API_URL } }],
  },
  sourcify: { enabled: API === "sourcify", apiUrl: `${API_URL}/sourcify`, browserUrl: API_URL },
};
