/* global artifacts */
module.exports = (deployer) => deployer.deploy(artifacts.require("Counter"), 40);
