const { provider } = require("hardhat").network;

async function mine() {
  await provider.send("evm_mine");
  // Hardhat's own network does not have this method.
  console.log(await provider.send("eth_blockNumber"), await provider.send("devnode_branches"));
}

mine();
