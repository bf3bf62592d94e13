// SPDX-License-Identifier: MIT
pragma solidity ^0.5.0;

/// One vote for each address, between two choices.
contract Poll {
    uint256[2] public votes;
    mapping(address => bool) public voted;

    event Voted(address indexed voter, uint256 choice);

    function vote(uint256 choice) external {
        require(!voted[msg.sender], "already voted");
        voted[msg.sender] = true;
        votes[choice] += 1;
        emit Voted(msg.sender, choice);
    }
}
