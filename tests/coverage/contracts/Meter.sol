// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// A mark says how often the calls of meter.ts reach its line, and in brackets how often they take each arm of a branch.
library Bounds {
    function capped(uint256 amount, uint256 cap) internal pure returns (uint256) { // runs 3
        return amount > cap ? cap : amount; // runs 3 [1 2]
    }

    function unused(uint256 amount) internal pure returns (uint256) { // runs 0
        return amount + 1; // runs 0
    }
}

contract Gate {
    function pass(uint256 code) external pure returns (uint256) { // runs 3
        require(code != 0, "no code"); // runs 3 [2 1]
        return code * 2; // runs 2
    }
}

contract Meter {
    uint256 public total;
    uint256 public small;
    uint256 public large;
    uint256 public refusals;
    bool public isLocked;
    Gate private gate;

    event Added(uint256 amount);

    error TooLarge(uint256 amount);

    constructor() { // runs 1
        gate = new Gate(); // runs 1
    }

    modifier locking() { // runs 2
        isLocked = true; // runs 2
        _;
        isLocked = false; // runs 2
    }

    function add(uint256 amount) external { // runs 5
        require(amount > 0, "nothing to add"); // runs 5 [4 1]
        if (amount > 1000) { // runs 4 [1 3]
            revert TooLarge(amount); // runs 1
        }
        total += Bounds.capped(amount, 100); // runs 3
        emit Added(amount); // runs 3
    }

    function sort(uint256 amount) external { // runs 3
        if (amount < 10) { // runs 3 [2 1]
            small += 1; // runs 2
        } else if (amount < 1000) { // runs 1 [1 0]
            large += amount; // runs 1
        } else {
            delete total; // runs 0
        }
    }

    function repeat(uint256 times) external locking { // runs 2
        for (uint256 i = 0; i < times; i++) { // runs 2
            if (i == 1) { // runs 5 [2 3]
                continue; // runs 2
            }
            total += i; // runs 3
        }
    }

    function knock(uint256 code) external { // runs 3
        try gate.pass(code) returns (uint256 doubled) { // runs 3 [2 1]
            total += doubled; // runs 2
        } catch {
            refusals += 1; // runs 1
        }
    }

    function audit(uint256 least) external view returns (uint256) { // runs 2
        assert(total >= least); // runs 2 [1 1]
        return // runs 1
            total +
            small;
    }

    function clamp(uint256 amount) external { // runs 3
        assembly { // runs 3
            if gt(amount, 7) { // runs 3 [1 2]
                amount := 7 // runs 1
            }
            sstore(large.slot, amount) // runs 3
        }
    }

    function reset(bool isSure) external { // runs 0
        require(isSure, "not sure"); // runs 0 [0 0]
        total = 0; // runs 0
    }

    receive() external payable {} // runs 1
}
