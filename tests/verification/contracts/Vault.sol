// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

import {Limits} from "./Limits.sol";

// The deployed code differs from the compiler's in an immutable and in a library's address.
contract Vault {
    error OverLimit(uint256 amount, uint256 limit);

    uint256 public immutable limit;
    uint256 public held;

    constructor(uint256 limit_) {
        limit = limit_;
    }

    function put(uint256 amount) external {
        if (!Limits.isWithin(amount, limit)) {
            revert OverLimit(amount, limit);
        }
        held += amount;
    }

    function tag() external pure returns (uint256) {
        return 0xc0ffee;
    }
}
