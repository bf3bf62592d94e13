// SPDX-License-Identifier: MIT
pragma solidity >=0.5.17;

library Inlined {
    function subtract(uint256 a, uint256 b) internal pure returns (uint256) {
        require(b <= a, "below zero"); // fails: internal library
        return a - b;
    }
}

library Linked {
    function halve(uint256 a) public pure returns (uint256) {
        require(a % 2 == 0, "odd"); // fails: linked library
        return a / 2;
    }
}
