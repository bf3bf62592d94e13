require("hardhat").network.provider.send("web3_clientVersion").then(console.log);
