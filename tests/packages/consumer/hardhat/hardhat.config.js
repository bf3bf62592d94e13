require("hardhat-devnode");

module.exports = {};
