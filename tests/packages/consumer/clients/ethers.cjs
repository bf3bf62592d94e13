const { BrowserProvider, ContractFactory, JsonRpcProvider } = require("ethers");
const { abi, bytecode } = require("./Counter.json");

module.exports = async function deployAndCall(providerOrUrl) {
  const Provider = typeof providerOrUrl === "string" ? JsonRpcProvider : BrowserProvider;
  const signer = await new Provider(providerOrUrl).getSigner();
  const counter = await new ContractFactory(abi, bytecode, signer).deploy(40);
  await counter.waitForDeployment();
  await (await counter.add(2)).wait();
  return String(await counter.count());
};
