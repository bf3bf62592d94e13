// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Records withdrawals. L1 proves one by its entry in `sentMessages`, which must be in slot 0.
contract L2ToL1MessagePasser {
    mapping(bytes32 => bool) public sentMessages;
    uint240 private sentCount;

    string public constant version = "1.1.2";
    uint16 public constant MESSAGE_VERSION = 1;

    /// The L1 gas of a withdrawal that a plain transfer starts.
    uint256 private constant TRANSFER_GAS_LIMIT = 100_000;

    event MessagePassed(
        uint256 indexed nonce,
        address indexed sender,
        address indexed target,
        uint256 value,
        uint256 gasLimit,
        bytes data,
        bytes32 withdrawalHash
    );
    event WithdrawerBalanceBurnt(uint256 indexed amount);

    receive() external payable {
        initiateWithdrawal(msg.sender, TRANSFER_GAS_LIMIT, "");
    }

    function initiateWithdrawal(address target, uint256 gasLimit, bytes memory data) public payable {
        uint256 nonce = messageNonce();
        bytes32 withdrawalHash = keccak256(abi.encode(nonce, msg.sender, target, msg.value, gasLimit, data));
        sentMessages[withdrawalHash] = true;
        sentCount++;
        emit MessagePassed(nonce, msg.sender, target, msg.value, gasLimit, data, withdrawalHash);
    }

    /// The next withdrawal's nonce, with the version in its first two bytes.
    function messageNonce() public view returns (uint256) {
        return (uint256(MESSAGE_VERSION) << 240) | sentCount;
    }

    /// Takes the withdrawn ether out of the L2 supply.
    function burn() external {
        uint256 amount = address(this).balance;
        new Furnace{value: amount}();
        emit WithdrawerBalanceBurnt(amount);
    }
}

/// Destroys the ether that it is created with. EIP-6780 still allows that in the transaction of the creation.
contract Furnace {
    constructor() payable {
        selfdestruct(payable(address(this)));
    }
}
