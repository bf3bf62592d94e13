// SPDX-License-Identifier: MIT
pragma solidity >=0.5.17;

import "./Libraries.sol";

contract Base {
    uint256 public total;

    function inherited(uint256 x) internal {
        require(x != 1, "base"); // fails: inherited function
        total = x;
    }
}

contract Layers is Base {
    using Inlined for uint256;

    address public owner;

    modifier onlyOwner() {
        require(msg.sender == owner, "not the owner"); // fails: modifier, modifier on another function
        _;
    }

    modifier above(uint256 x, uint256 least) {
        require(x > least); // fails: second modifier
        _;
    }

    modifier capped() {
        _;
        require(total < 100, "over the cap"); // fails: modifier after the body
    }

    function guarded() external onlyOwner {
        total = 1;
    }

    function guardedToo() external onlyOwner {
        total = 2;
    }

    function stacked(uint256 x) external capped above(x, 5) {
        require(x != 7); // fails: body under modifiers
        total = x;
    }

    function outer(uint256 x) external {
        total = middle(x) + 1;
    }

    function middle(uint256 x) internal returns (uint256) {
        total = innermost(x);
        require(x != 2); // fails: after an internal call returns
        return innermost(x + 10);
    }

    function innermost(uint256 x) internal pure returns (uint256) {
        require(x != 1); // fails: internal function
        return x * 2;
    }

    function descend(uint256 x) public {
        require(x > 0, "bottom"); // fails: recursion
        descend(x - 1);
        total = x;
    }

    function callBase(uint256 x) external {
        inherited(x);
    }

    function useInlined(uint256 x) external {
        total = x.subtract(5);
    }

    function useLinked(uint256 x) external {
        total = Linked.halve(x);
    }
}
