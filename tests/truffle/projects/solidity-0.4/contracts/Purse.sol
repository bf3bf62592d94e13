// SPDX-License-Identifier: MIT
pragma solidity ^0.4.24;

/// Holds ether until its owner closes it.
contract Purse {
    address public owner = msg.sender;

    constructor() public payable {}

    function close(address heir) external {
        if (msg.sender != owner) throw;
        selfdestruct(heir);
    }
}
