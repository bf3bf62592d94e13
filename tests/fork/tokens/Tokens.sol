// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ERC20} from "solady/src/tokens/ERC20.sol";

/// Keeps its implementation's address in the slot of ERC-1967, which `balanceOf` reads too.
contract Proxy {
    bytes32 private constant IMPLEMENTATION = bytes32(uint256(keccak256("eip1967.proxy.implementation")) - 1);

    constructor(address implementation) {
        bytes32 slot = IMPLEMENTATION;
        assembly {
            sstore(slot, implementation)
        }
    }

    fallback(bytes calldata input) external returns (bytes memory) {
        bytes32 slot = IMPLEMENTATION;
        address implementation;
        assembly {
            implementation := sload(slot)
        }
        (bool ok, bytes memory output) = implementation.delegatecall(input);
        require(ok);
        return output;
    }
}

/// Hashes its slots' keys from a seed, unlike a mapping.
contract SoladyToken is ERC20 {
    function name() public pure override returns (string memory) {
        return "Solady";
    }

    function symbol() public pure override returns (string memory) {
        return "SOL";
    }
}

/// A transfer over any way of storing balances.
abstract contract Transferable {
    function balanceOf(address owner) public view virtual returns (uint256);

    function store(address owner, uint256 balance) internal virtual;

    function transfer(address to, uint256 value) external returns (bool) {
        store(msg.sender, balanceOf(msg.sender) - value);
        store(to, balanceOf(to) + value);
        return true;
    }
}

/// Keeps a flag in the top bit of the balance's slot, as USDC does.
contract FlaggedToken is Transferable {
    uint256 private constant FLAG = 1 << 255;
    mapping(address => uint256) private words;

    function mark(address owner) external {
        words[owner] |= FLAG;
    }

    function isMarked(address owner) external view returns (bool) {
        return words[owner] & FLAG != 0;
    }

    function balanceOf(address owner) public view override returns (uint256) {
        return words[owner] & ~FLAG;
    }

    function store(address owner, uint256 balance) internal override {
        words[owner] = (words[owner] & FLAG) | balance;
    }
}

/// Keeps the balance between two other fields of one slot.
contract PackedToken is Transferable {
    struct Holder {
        bool low;
        uint96 balance;
        bool high;
    }

    mapping(address => Holder) private holders;

    function mark(address owner) external {
        (holders[owner].low, holders[owner].high) = (true, true);
    }

    function isMarked(address owner) external view returns (bool) {
        return holders[owner].low && holders[owner].high;
    }

    function balanceOf(address owner) public view override returns (uint256) {
        return holders[owner].balance;
    }

    function store(address owner, uint256 balance) internal override {
        holders[owner].balance = uint96(balance);
    }
}

/// Stores shares, which a rate turns into balances, as stETH and Aave's tokens do. A share is worth more than one unit, so not
/// every balance can be had.
contract RebasingToken is Transferable {
    uint256 private rate = 1.25e27;
    mapping(address => uint256) private shares;

    function balanceOf(address owner) public view override returns (uint256) {
        return shares[owner] * rate / 1e27;
    }

    function store(address owner, uint256 balance) internal override {
        shares[owner] = balance * 1e27 / rate;
    }
}

contract Ledger {
    mapping(address => uint256) public balances;

    function set(address owner, uint256 balance) external {
        balances[owner] = balance;
    }
}

/// Keeps its balances in another contract, as Synthetix's tokens do.
contract LedgerToken is Transferable {
    Ledger private ledger = new Ledger();

    function balanceOf(address owner) public view override returns (uint256) {
        return ledger.balances(owner);
    }

    function store(address owner, uint256 balance) internal override {
        ledger.set(owner, balance);
    }
}
