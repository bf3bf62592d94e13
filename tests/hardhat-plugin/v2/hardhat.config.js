require("@nomicfoundation/hardhat-chai-matchers");
require("@nomicfoundation/hardhat-ignition-ethers");
require("@nomicfoundation/hardhat-viem");

module.exports = { ...require("./plain.config.js"), mocha: { timeout: 0, jobs: 2 } };
