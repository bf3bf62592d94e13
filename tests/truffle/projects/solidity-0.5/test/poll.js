/* global artifacts, assert, contract */
const { expectEvent, expectRevert } = require("@openzeppelin/test-helpers");

const Poll = artifacts.require("Poll");

contract("Poll", ([voter]) => {
  let poll;
  beforeEach(async () => (poll = await Poll.new()));

  it("counts a vote and announces it", async () => {
    expectEvent(await poll.vote(1), "Voted", { voter, choice: "1" });
    assert.equal((await poll.votes(1)).toNumber(), 1);
  });

  it("gives the reason for refusing a second vote", async () => {
    await poll.vote(0);
    await expectRevert(poll.vote(1), "already voted");
  });

  it("hits an invalid opcode on an index out of bounds", async () => {
    await expectRevert.assertion(poll.votes(2));
  });
});
