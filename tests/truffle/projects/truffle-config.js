// Shared by the projects beside it. project.ts says which to run, where its output goes, and which node to use.
const path = require("node:path");

const { SOLIDITY, BUILD_FOLDER, NODE_PORT } = process.env;
const inProject = (folder) => path.join(__dirname, `solidity-${SOLIDITY}`, folder);

module.exports = {
  contracts_directory: inProject("contracts"),
  migrations_directory: inProject("migrations"),
  test_directory: inProject("test"),
  contracts_build_directory: BUILD_FOLDER,
  networks: {
    development: { host: "127.0.0.1", port: Number(NODE_PORT), network_id: "*" },
  },
  compilers: { solc: { version: require.resolve(`solc-${SOLIDITY}/soljson.js`) } },
  mocha: { reporter: "tap" },
};
