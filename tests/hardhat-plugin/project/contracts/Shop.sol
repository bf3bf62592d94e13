// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

import "hardhat/console.sol";

contract Stock {
    error TooMany(uint256 amount, uint256 limit);

    uint256 public left = 100;

    function take(uint256 amount) external {
        if (amount > left) revert TooMany(amount, left);
        left -= amount;
    }

    function count(uint256 rounds) external {
        for (uint256 i = 0; i < rounds; i++) left += 1;
    }
}

interface Absent {
    function ring() external;

    function read() external view returns (uint256);
}

contract Shop {
    event Bought(address indexed buyer, uint256 amount);

    Stock public stock = new Stock();
    address public owner = msg.sender;
    uint256 public opensAt;

    constructor(uint256 opening) {
        require(opening < 2 ** 64, "never opens");
        opensAt = opening;
    }

    modifier onlyOwner() {
        require(msg.sender == owner, "not the owner");
        _;
    }

    function buy(uint256 amount) external payable {
        require(block.timestamp >= opensAt, "closed");
        stock.take(amount);
        emit Bought(msg.sender, amount);
    }

    function handOver(address next) external onlyOwner {
        owner = next;
    }

    function share(uint256 among) external view returns (uint256) {
        return divide(stock.left(), among);
    }

    function divide(uint256 whole, uint256 parts) internal pure returns (uint256) {
        return whole / parts;
    }

    function announce(string calldata what, bool fails) external {
        console.log("%s costs %d", what, 7);
        console.log(msg.sender, fails);
        require(!fails, "announced");
        opensAt = 0;
    }

    /// It succeeds also if the inner call runs out of gas, so a plain estimate leaves that call too little.
    function tryCount(uint256 rounds) external {
        try stock.count(rounds) {} catch {}
    }

    function spin() external pure {
        while (true) {}
    }

    function refuse() external pure {
        revert();
    }

    function trap() external pure {
        assembly {
            invalid()
        }
    }

    function ring(Absent bell) external {
        bell.ring();
    }

    function read(Absent dial) external view returns (uint256) {
        return dial.read();
    }
}
