// SPDX-License-Identifier: MIT
pragma solidity >=0.8.13;

import "./Calls.sol";

error TooLarge(uint256 amount, uint256 limit);
error Closed();

function atMost(uint256 x, uint256 limit) pure returns (uint256) {
    if (x > limit) revert TooLarge(x, limit); // fails: free function
    return x;
}

contract Errors {
    enum Colour { Red, Green }

    uint256 public total;
    Colour public colour;

    function custom(uint256 x) external {
        total = x;
        if (x > 100) {
            revert TooLarge(x, 100); // fails: custom error
        }
    }

    function twoAlike(uint256 x) external {
        if (x == 1) revert Closed(); // fails: first of two custom errors
        total = x;
        if (x == 2) revert Closed(); // fails: second of two custom errors
    }

    function useFree(uint256 x) external {
        total = atMost(x, 5);
    }

    function arithmetic(uint8 a, uint8 b, uint8 c) external {
        uint8 sum = a + 200; // fails: first overflow
        sum = sum + b; // fails: second overflow
        sum = sum - c; // fails: underflow
        total = sum;
    }

    function paint(uint256 x) external {
        total = x;
        colour = Colour(x); // fails: number beyond an enum
    }

    function rethrow(Callee callee, uint256 x) external {
        try callee.take(x) returns (uint256 taken) {
            total = taken;
        } catch {
            revert Closed(); // fails: revert in a catch
        }
    }
}
