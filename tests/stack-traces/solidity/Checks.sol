// SPDX-License-Identifier: MIT
pragma solidity >=0.5.17;

contract Checks { // fails: missing function, plain transfer
    uint256 public total;
    uint256[] public items;

    function withReason(uint256 x) external {
        total = x;
        require(x < 10, "too large"); // fails: require with a reason
        total = x + 1;
    }

    function sameReason(uint256 x) external {
        total = x + 2;
        require(x < 20, "too large"); // fails: the same reason in another function
        total = x + 3;
    }

    function bare(uint256 x) external {
        total = x;
        require(x != 1); // fails: require without a reason
        total = x + 4;
    }

    function bareToo(uint256 x) external {
        total = x + 5;
        require(x != 2); // fails: no reason in another function
        total = x + 6;
    }

    function threeBare(uint256 x) external {
        require(x != 1); // fails: first of three without a reason
        require(x != 2); // fails: second of three without a reason
        require(x != 3); // fails: third of three without a reason
        total = x;
    }

    function threeAlike(uint256 x) external {
        require(x != 1, "refused"); // fails: first of three with one reason
        require(x != 2, "refused"); // fails: second of three with one reason
        require(x != 3, "refused"); // fails: third of three with one reason
        total = x;
    }

    function spread(uint256 x, uint256 y) external {
        require( // fails: require over several lines
            x > 1 &&
                y > 1,
            "both must be above one, and this reason is longer than a word"
        );
        total = y;
    }

    function branches(uint256 x) external {
        if (x == 1) {
            revert("closed"); // fails: revert in the first branch
        } else if (x == 2) {
            revert("closed"); // fails: revert in the second branch
        } else if (x == 3) {
            revert(); // fails: revert without a reason
        }
        total = x;
    }

    function inLoop(uint256 x) external {
        for (uint256 i = 0; i < x; i++) {
            total += i;
            require(i < 3, "fourth round"); // fails: require in a loop
        }
    }

    function inAssembly(uint256 x) external {
        total = x;
        assembly {
            if eq(x, 1) {
                revert(0, 0) // fails: revert in assembly
            }
        }
    }

    function asserted(uint256 x) external {
        assert(x != 1); // fails: first assert
        total = x;
        assert(x != 2); // fails: second assert
    }

    function divide(uint256 x, uint256 y) external {
        total = 100 / x; // fails: division by zero
        total += 100 % y; // fails: remainder by zero
    }

    function readItem(uint256 index) external {
        items.push(7);
        total = items[index]; // fails: index beyond a storage array
    }

    function readMemory(uint256 index) external {
        uint256[] memory list = new uint256[](2);
        list[1] = 5;
        total = list[index]; // fails: index beyond a memory array
    }

    function popEmpty() external {
        total = 1;
        items.pop(); // fails: pop of an empty array
    }

    function spin() external {
        total = 1;
        while (total != 0) total = total % 7 + 1; // fails: out of gas in a loop
    }

    function store(uint256 x) external {
        uint256 doubled = x * 2;
        total = doubled; // fails: out of gas at a store
    }

    function free(uint256 x) external { // fails: value to a non-payable function, arguments too short
        total = x + 7;
    }

    // With one payable function, solc checks the value in each of the others.
    function deposit() external payable {
        total += msg.value;
    }
}

contract NothingPayable {
    uint256 public total;

    function first() external {
        total = 1;
    }

    function second() external { // fails: value where no function is payable
        total = 2;
    }
}
