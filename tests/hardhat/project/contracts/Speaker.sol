// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {console} from "hardhat/console.sol";

/// Prints through Hardhat's console library.
contract Speaker {
    function say(string calldata text, bool fail) external pure {
        console.log(text);
        require(!fail, "asked to fail");
    }

    function sayInCaughtRevert(string calldata text) external view {
        try this.say(text, true) {} catch {}
    }

    function format(string calldata pattern, uint256 number, string calldata text) external pure {
        console.log(pattern, number, text);
    }

    function sayEachType(address who) external pure {
        console.log(type(uint256).max);
        console.logInt(-42);
        console.log(true);
        console.log(who);
        console.logBytes(hex"00c0ffee");
        console.logBytes3(0xabcdef);
        console.logBytes32(bytes32(uint256(1)));
        console.log(7, false);
        console.log(who, "holds", 8);
        console.log(false, 9, who, unicode"café");
    }
}
