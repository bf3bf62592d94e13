// Hardhat 2 has one network for each load of its config, so each probe loads the config again.
const { resetHardhatContext } = require("hardhat/plugins-testing");

// On Hardhat's own network, deriving 20 keys for each probe would take most of the run.
const ACCOUNTS = { count: 2 };

process.env.HARDHAT_CONFIG = "plain.config.js";

require(process.env.PROBES).runProbes(2, async (config) => {
  resetHardhatContext();
  process.env.NETWORK = JSON.stringify({ accounts: ACCOUNTS, ...config });
  const { network, artifacts } = require("hardhat");
  await network.provider.send("eth_chainId");
  return { provider: network.provider, artifact: await artifacts.readArtifact("Shop") };
}).then(() => process.exit());
