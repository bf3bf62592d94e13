/* global artifacts, assert, contract, web3 */
const Counter = artifacts.require("Counter");

contract("Counter", () => {
  it("adds to what the migration deployed", async () => {
    // Truffle starts a Ganache of its own when it finds no network.
    assert.equal(await web3.eth.getChainId(), 4242);
    const counter = await Counter.deployed();
    await counter.add(2);
    assert.equal((await counter.count()).toNumber(), 42);
  });
});
