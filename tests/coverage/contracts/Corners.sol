// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

import {Point as Corner, Point as Span, Pool, Base} from "./Shapes.sol";
import "./Shapes.sol" as Shapes;

struct Params {
    address owner;
    bool isLive;
}

enum Status {
    Closed,
    Open
}

contract Corners is Base {
    struct Span {
        bool isWide;
    }

    uint256 total;

    modifier twice() {
        for (uint256 round; round < 2; round++) {
            _;
        }
    }

    function bump() external twice { // runs 1
        total += 1; // runs 2
    }

    function store(uint256 value) external { // runs 1
        assembly { // runs 1
            function put(slot, word) { // runs 2
                if word { // runs 2 [1 1]
                    sstore(slot, word) // runs 1
                }
            }
            put(1, value) // runs 1
            put(2, 0) // runs 1
        }
    }

    function name() external {
        Pool.Params memory qualified = Pool.Params(3, Pool.Status.Closed);
        Params memory own = Params(address(0), true);
        Corner memory aliased = Corner(1, 2);
        Shapes.Status ofModule = Shapes.Status.Draft;
        Span memory hiding = Span(true);
        Step inherited = Step.Last;
        revert("named");
    }

    function drop(uint256 given) external {
        uint256 unread = 1;
        unread = 2;
        revert();
    }

    function share() external {
        bytes memory large = new bytes(200_000);
        bytes[] memory all = new bytes[](256);
        for (uint256 i; i < all.length; i++) all[i] = large;
        revert("shared");
    }

    fallback() external {}
}
