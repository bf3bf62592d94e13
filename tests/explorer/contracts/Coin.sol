// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

contract Coin {
    mapping(address => uint256) public balanceOf;

    event Transfer(address indexed from, address indexed to, uint256 value);

    error InsufficientBalance(address owner, uint256 held, uint256 needed);

    function mint(address to, uint256 value) external {
        balanceOf[to] += value;
        emit Transfer(address(0), to, value);
    }

    function transferFrom(address from, address to, uint256 value) external returns (bool) {
        debit(from, value);
        balanceOf[to] += value;
        emit Transfer(from, to, value);
        return true;
    }

    function debit(address owner, uint256 value) private {
        if (balanceOf[owner] < value) revert InsufficientBalance(owner, balanceOf[owner], value);
        balanceOf[owner] -= value;
    }
}
