// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Holds ether until a given time, and then pays it to its owner.
contract Vault {
    address public owner;
    uint256 public opensAt;

    event Deposited(address indexed from, uint256 amount);

    error StillLocked(uint256 opensAt);

    constructor(uint256 opensAt_) payable {
        require(opensAt_ > block.timestamp, "opens in the past");
        owner = msg.sender;
        opensAt = opensAt_;
    }

    function deposit() external payable {
        require(msg.value > 0);
        emit Deposited(msg.sender, msg.value);
    }

    function withdraw() external {
        require(msg.sender == owner, "not the owner");
        if (block.timestamp < opensAt) revert StillLocked(opensAt);
        (bool paid,) = owner.call{value: address(this).balance}("");
        require(paid);
    }

    function postpone(uint256 by) external {
        opensAt += by;
    }

    function share(uint256 heirs) external view returns (uint256) {
        return address(this).balance / heirs;
    }
}
