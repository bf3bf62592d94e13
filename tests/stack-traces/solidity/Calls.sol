// SPDX-License-Identifier: MIT
pragma solidity >=0.5.17;

contract Callee {
    uint256 public total;

    function take(uint256 x) external returns (uint256) {
        require(x != 1, "callee"); // fails: nested call, two calls deep, through a proxy
        require(x != 2); // fails: nested call without a reason
        total = x;
        return x;
    }

    function spin() external {
        while (gasleft() > 0) total = total % 7 + 1; // fails: out of gas in a nested call
    }
}

contract Child {
    uint256 public total;

    constructor(uint256 x) public {
        require(x != 1, "child"); // fails: constructor, constructor under new
        require(x != 2); // fails: constructor without a reason
        total = x;
    }
}

contract Caller {
    uint256 public total;

    function forward(Callee callee, uint256 x) external {
        total = 1;
        total = callee.take(x); // fails: call to an account without code
        require(x != 3); // fails: after a nested call returns
    }

    function forwardTwice(Callee callee, uint256 x) external {
        this.forward(callee, x);
    }

    function exhaust(Callee callee) external {
        callee.spin();
    }

    function swallow(address callee, uint256 x) external {
        (bool succeeded, ) = callee.call(abi.encodeWithSignature("take(uint256)", x));
        total = x;
        require(succeeded, "call failed"); // fails: require on a failed low-level call
    }

    function pay(address payable to) external {
        total = 1;
        to.transfer(1 ether); // fails: transfer beyond the balance
    }

    function create(uint256 x) external {
        total = new Child(x).total();
    }
}
