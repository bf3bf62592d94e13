// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Counter} from "../src/Counter.sol";

interface Vm {
    function startBroadcast() external;
    function stopBroadcast() external;
}

contract Deploy {
    Vm private constant VM = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));

    /// Five transactions: a creation, a CREATE2 through the deployer, two calls and a payment.
    function run(bytes32 salt, address payable payee) external {
        VM.startBroadcast();
        Counter plain = new Counter(1);
        Counter salted = new Counter{salt: salt}(10);
        plain.add(2);
        salted.add(plain.count());
        (bool paid,) = payee.call{value: 5}("");
        require(paid);
        VM.stopBroadcast();
    }

    function addTo(Counter counter) external {
        VM.startBroadcast();
        counter.add(counter.count());
        VM.stopBroadcast();
    }
}
