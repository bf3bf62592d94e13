// SPDX-License-Identifier: MIT
pragma solidity ^0.5.0;

import "truffle/Assert.sol";
import "../contracts/Poll.sol";

contract TestPoll {
    function testAContractCanVote() external {
        Poll poll = new Poll();
        poll.vote(0);
        Assert.equal(poll.votes(0), 1, "the vote was not counted");
    }
}
