// SPDX-License-Identifier: MIT
pragma solidity >=0.8.27;

contract Newest {
    error Refused(uint256 amount);

    uint256 public total;

    function check(uint256 x) external {
        require(x != 1, Refused(x)); // fails: first require with a custom error
        require(x != 2, Refused(x)); // fails: second require with a custom error
        total = x;
    }
}
