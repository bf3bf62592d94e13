import { network } from "hardhat";

console.log(await (await network.create()).provider.send("web3_clientVersion"));
