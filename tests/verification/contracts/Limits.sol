// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

library Limits {
    function isWithin(uint256 amount, uint256 limit) public pure returns (bool) {
        return amount <= limit;
    }
}
