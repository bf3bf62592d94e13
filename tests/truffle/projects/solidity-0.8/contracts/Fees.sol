// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Its function is public, so it is deployed apart and linked.
library Fees {
    function onePercent(uint256 amount) public pure returns (uint256) {
        return amount / 100;
    }
}
