/* global artifacts */
const Fees = artifacts.require("Fees");
const Vault = artifacts.require("Vault");

const WEEK = 7 * 24 * 3600;

module.exports = async (deployer) => {
  await deployer.deploy(Fees);
  await deployer.link(Fees, Vault);
  await deployer.deploy(Vault, "Savings", WEEK);
};
