import matchers from "@nomicfoundation/hardhat-ethers-chai-matchers";
import ignition from "@nomicfoundation/hardhat-ignition-ethers";
import mocha from "@nomicfoundation/hardhat-mocha";
import helpers from "@nomicfoundation/hardhat-network-helpers";
import nodeTest from "@nomicfoundation/hardhat-node-test-runner";
import viem from "@nomicfoundation/hardhat-viem";
import viemAssertions from "@nomicfoundation/hardhat-viem-assertions";
import devnode from "hardhat-devnode";
import plain from "./plain.config.js";

export default {
  ...plain,
  plugins: [devnode, matchers, ignition, mocha, helpers, nodeTest, viem, viemAssertions],
  paths: { ...plain.paths, tests: { mocha: "test/mocha", nodejs: "test/node" } },
  test: { mocha: { timeout: 0, parallel: process.env.PARALLEL === "true", jobs: 2 } },
};
