const Web3 = require("web3");
const { abi, bytecode } = require("./Counter.json");

module.exports = async function deployAndCall(provider) {
  const web3 = new Web3(provider);
  const [from] = await web3.eth.getAccounts();
  const deployment = new web3.eth.Contract(abi).deploy({ data: bytecode, arguments: [40] });
  const counter = await deployment.send({ from, gas: 1_000_000 });
  await counter.methods.add(2).send({ from });
  return counter.methods.count().call();
};
