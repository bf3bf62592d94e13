// The fixture that the project's tests share.
const { ethers } = require("hardhat");
const { time } = require("@nomicfoundation/hardhat-network-helpers");

const LOCKED = ethers.parseEther("3");

async function deployVault() {
  const [owner, stranger] = await ethers.getSigners();
  const opensAt = (await time.latest()) + time.duration.weeks(1);
  const vault = await ethers.deployContract("Vault", [opensAt], { value: LOCKED });
  return { vault, owner, stranger, opensAt };
}

module.exports = { LOCKED, deployVault };
