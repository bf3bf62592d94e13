// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Wrapped ether, with the slots of a new OP Stack chain: balances in 0 and allowances in 1.
contract WETH {
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    string public constant version = "1.1.1";
    string public constant name = "Wrapped Ether";
    string public constant symbol = "WETH";
    uint8 public constant decimals = 18;

    event Approval(address indexed owner, address indexed spender, uint256 amount);
    event Transfer(address indexed from, address indexed to, uint256 amount);
    event Deposit(address indexed owner, uint256 amount);
    event Withdrawal(address indexed owner, uint256 amount);

    receive() external payable {
        deposit();
    }

    fallback() external payable {
        deposit();
    }

    function deposit() public payable {
        balanceOf[msg.sender] += msg.value;
        emit Deposit(msg.sender, msg.value);
    }

    /// The receiver gets 2,300 gas, as from WETH9.
    function withdraw(uint256 amount) external {
        debit(msg.sender, amount);
        payable(msg.sender).transfer(amount);
        emit Withdrawal(msg.sender, amount);
    }

    function totalSupply() external view returns (uint256) {
        return address(this).balance;
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        return transferFrom(msg.sender, to, amount);
    }

    /// An owner needs no allowance, and the largest allowance is never used up.
    function transferFrom(address from, address to, uint256 amount) public returns (bool) {
        debit(from, amount);
        if (from != msg.sender) {
            uint256 allowed = allowance[from][msg.sender];
            require(amount <= allowed);
            if (allowed != type(uint256).max) allowance[from][msg.sender] = allowed - amount;
        }
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
        return true;
    }

    /// Reverts without data, as WETH9 does.
    function debit(address owner, uint256 amount) private {
        require(amount <= balanceOf[owner]);
        balanceOf[owner] -= amount;
    }
}
