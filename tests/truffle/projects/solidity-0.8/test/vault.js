/* global artifacts, assert, contract */
const { balance, expectEvent, expectRevert, time } = require("@openzeppelin/test-helpers");
const truffleAssert = require("truffle-assertions");

const Vault = artifacts.require("Vault");

contract("Vault under truffle-assertions", ([owner]) => {
  let vault;
  before(async () => (vault = await Vault.deployed()));

  it("keeps the fee that the linked library works out", async () => {
    const result = await vault.deposit({ value: 1000 });
    truffleAssert.eventEmitted(result, "Deposited", (event) => event.owner === owner && event.amount.eqn(990));
    truffleAssert.eventNotEmitted(result, "Withdrawn");
    assert.equal((await vault.fees()).toNumber(), 10);
  });

  it("lists the deposit among its past events", async () => {
    const events = await vault.getPastEvents("Deposited", { fromBlock: 0, filter: { owner } });
    assert.deepEqual(events.map(({ args }) => args.amount.toNumber()), [990]);
  });

  it("gives the reason for refusing an empty deposit", async () => {
    await truffleAssert.reverts(vault.deposit(), "nothing to deposit");
  });
});

contract("Vault under OpenZeppelin's test helpers", ([, saver]) => {
  let vault;
  before(async () => (vault = await Vault.deployed()));

  it("starts from the snapshot, without the first suite's deposit", async () => {
    assert.equal((await vault.fees()).toNumber(), 0);
    assert.isEmpty(await vault.getPastEvents("Deposited", { fromBlock: 0 }));
  });

  it("is still locked after six days", async () => {
    await vault.deposit({ from: saver, value: 1000 });
    await time.increase(time.duration.days(6));
    await expectRevert(vault.withdraw(990, { from: saver }), "still locked");
  });

  it("pays out after the seventh", async () => {
    await time.increase(time.duration.days(1));
    const tracker = await balance.tracker(saver);
    const result = await vault.withdraw(990, { from: saver });
    expectEvent(result, "Withdrawn", { owner: saver, amount: "990" });
    const { gasUsed, effectiveGasPrice } = result.receipt;
    assert.equal(BigInt(await tracker.delta()), 990n - BigInt(gasUsed) * BigInt(effectiveGasPrice));
  });

  it("panics when more is taken than was put in", async () => {
    await expectRevert.unspecified(vault.withdraw(1, { from: saver }));
  });

  it("reaches a given block", async () => {
    const target = (await time.latestBlock()).addn(5);
    await time.advanceBlockTo(target);
    assert.equal((await time.latestBlock()).toNumber(), target.toNumber());
  });
});
