const { expect } = require("chai");
const { ethers, ignition } = require("hardhat");

require("../specs/ethers.cjs")({
  ethers,
  ignition,
  expect,
  helpers: require("@nomicfoundation/hardhat-network-helpers"),
  shopModule: require("../ignition/modules/Shop.js"),
  changesBalance: (sent, accounts, changes) => expect(sent).to.changeEtherBalances(accounts, changes),
});
