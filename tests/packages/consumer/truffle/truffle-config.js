const devnode = require("devnode");

const OPTIONS = { chain: { chainId: 4242 }, logging: { quiet: true } };

// Truffle calls the function more than once, and each new provider would be a new chain.
let provider;

module.exports = {
  networks: {
    development: { provider: () => (provider ??= devnode.provider(OPTIONS)), network_id: "*" },
  },
  compilers: { solc: { version: require.resolve("solc/soljson.js") } },
  mocha: { reporter: "tap" },
};
