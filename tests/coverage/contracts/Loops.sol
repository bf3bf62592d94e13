// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// The marks are as in Meter.sol, for one call of each external function with 3.
contract Loops {
    uint256 public total;

    function countDown(uint256 left) external { // runs 1
        while (left > 0) { // runs 1
            total += left; // runs 3
            left -= 1; // runs 3
        }
    }

    function atLeastOnce(uint256 rest) external { // runs 1
        do { // runs 1
            total += rest * 2; // runs 3
        } while (--rest > 0);
    }

    function endless(uint256 limit) external { // runs 1
        for (;;) { // runs 1
            total += limit * 3; // runs 3
            if (--limit == 0) { // runs 3 [1 2]
                break; // runs 1
            }
        }
    }

    function nested(uint256 size) external { // runs 1
        for (uint256 row = 0; row < size; row++) { // runs 1
            for (uint256 column = 0; column < size; column++) { // runs 3
                total += row * column; // runs 9
            }
        }
    }

    function recurse(uint256 start) external { // runs 1
        total = factorial(start); // runs 1
    }

    function factorial(uint256 n) private pure returns (uint256) { // runs 3
        if (n == 1) { // runs 3 [1 2]
            return 1; // runs 1
        }
        return n * factorial(n - 1); // runs 2
    }
}
