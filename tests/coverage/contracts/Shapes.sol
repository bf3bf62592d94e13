// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

struct Point {
    uint256 x;
    uint256 y;
}

struct Corner {
    bool isSharp;
}

enum Status {
    Draft
}

library Pool {
    enum Status {
        Open,
        Closed
    }

    enum Step {
        Last,
        First
    }

    struct Params {
        uint24 fee;
        Status status;
    }
}

contract Base {
    enum Step {
        First,
        Last
    }
}
