/* global artifacts, assert, contract, web3 */
const { balance } = require("@openzeppelin/test-helpers");
const truffleAssert = require("truffle-assertions");

const Purse = artifacts.require("Purse");

contract("Purse", ([, stranger, heir]) => {
  let purse;
  beforeEach(async () => (purse = await Purse.new({ value: 500 })));

  it("throws when a stranger closes it", async () => {
    await truffleAssert.reverts(purse.close(heir, { from: stranger }));
    assert.equal(await web3.eth.getBalance(purse.address), "500");
  });

  it("leaves its ether to the heir, and no code, once it self-destructs", async () => {
    const tracker = await balance.tracker(heir);
    await purse.close(heir);
    assert.equal((await tracker.delta()).toNumber(), 500);
    assert.equal(await web3.eth.getCode(purse.address), "0x");
  });
});
