// SPDX-License-Identifier: MIT
pragma solidity >=0.5.17;

// programs.ts repeats each function in TypeScript, and finds a line by its text.
contract Locals {
    struct Point {
        uint256 x;
        uint256 y;
    }

    uint256 public sink;
    Point stored;

    function valueTypes(uint256 amount, int16 delta, address who) external returns (uint256 result) {
        bool large = amount > 100;
        uint8 small = uint8(amount);
        int16 lower = delta - 4;
        bytes4 tag = 0xcafe0001;
        address copy = who;
        result = amount + small;
        sink = large && lower < 0 && copy != address(0) ? uint32(tag) : 1;
    }

    function inCalldata(string calldata label, uint256[] calldata list, bytes calldata blob) external {
        uint256 size = bytes(label).length;
        uint256 last = list[list.length - 1];
        sink = size + last + blob.length;
    }

    function inMemory(string memory word, uint256[] memory given) public {
        string memory greeting = "hello";
        uint256[] memory made = new uint256[](2);
        made[0] = given[1];
        made[1] = bytes(word).length;
        sink = made[0] + made[1] + bytes(greeting).length;
    }

    function structs(uint256 seed) external {
        Point memory point = Point(seed, 21);
        point.y = seed + 30;
        Point storage kept = stored;
        kept.x = point.y;
        sink = kept.x + point.x;
    }

    modifier between(uint256 low, uint256 high) {
        uint256 width = high - low;
        _;
        sink += width;
    }

    modifier tagged(uint256 mark) {
        sink = mark;
        _;
    }

    function modified(uint256 input) external between(input, 90) tagged(input + 1) returns (uint256 output) {
        uint256 tripled = input * 3;
        output = tripled + 2;
    }

    function loops(uint256 rounds) external returns (uint256 sum) {
        for (uint256 i = 0; i < rounds; i++) {
            uint256 square = i * i + 50;
            if (i == 1) continue;
            sum += square;
        }
        uint256 left = 2;
        while (left > 0) {
            left -= 1;
        }
        sink = sum + left;
    }

    function blocks(uint256 start) external {
        uint256 outside = start + 1;
        {
            uint256 first = outside * 2;
            {
                uint256 deepest = first + 100;
                outside = deepest;
            }
        }
        {
            uint256 second = outside + 1000;
            sink = second;
        }
        sink += outside;
    }

    function tuples(uint256 whole) external {
        (uint256 tens, uint256 ones) = split(whole);
        (tens, ones) = (ones, tens);
        sink = tens * 10 + ones;
    }

    function split(uint256 number) internal pure returns (uint256 quotient, uint256 rest) {
        quotient = number / 10;
        rest = number % 10;
    }

    function recursion(uint256 top) external {
        uint256 answer = factorial(top);
        sink = answer;
    }

    function factorial(uint256 n) internal pure returns (uint256 product) {
        if (n == 1) return 1;
        uint256 below = factorial(n - 1);
        product = n * below;
    }
}
