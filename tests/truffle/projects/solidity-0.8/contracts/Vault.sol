// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Fees} from "./Fees.sol";

/// Holds each deposit for a while, and keeps a fee.
contract Vault {
    struct Deposit {
        uint256 amount;
        uint256 unlocksAt;
    }

    string public name;
    uint256 public delay;
    uint256 public fees;
    mapping(address => Deposit) public deposits;

    event Deposited(address indexed owner, uint256 amount);
    event Withdrawn(address indexed owner, uint256 amount);

    constructor(string memory name_, uint256 delay_) {
        name = name_;
        delay = delay_;
    }

    function deposit() external payable {
        require(msg.value > 0, "nothing to deposit");
        uint256 fee = Fees.onePercent(msg.value);
        fees += fee;
        deposits[msg.sender].amount += msg.value - fee;
        deposits[msg.sender].unlocksAt = block.timestamp + delay;
        emit Deposited(msg.sender, msg.value - fee);
    }

    function withdraw(uint256 amount) external {
        require(block.timestamp >= deposits[msg.sender].unlocksAt, "still locked");
        deposits[msg.sender].amount -= amount;
        payable(msg.sender).transfer(amount);
        emit Withdrawn(msg.sender, amount);
    }
}
