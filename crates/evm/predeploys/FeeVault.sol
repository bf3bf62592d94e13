// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {L2ToL1MessagePasser} from "./L2ToL1MessagePasser.sol";
import {MESSAGE_PASSER} from "./Predeploys.sol";

/// The code of the sequencer's, the base fee's, the L1 fee's and the operator fee's vault. A chain without a ProxyAdmin has no one
/// who could call setters, so the settings are changed by writing their slots.
contract FeeVault {
    enum Network {
        L1,
        L2
    }

    // Slots 0 and 1
    uint256 public totalProcessed;
    uint256 public minWithdrawalAmount;
    // Slot 2
    address public recipient;
    Network public withdrawalNetwork;

    string public constant version = "1.6.0";

    uint256 private constant L1_GAS_LIMIT = 400_000;

    event Withdrawal(uint256 value, address to, address from);
    event Withdrawal(uint256 value, address to, address from, Network withdrawalNetwork);

    receive() external payable {}

    /// Sends the whole balance to the recipient. Anyone may call it.
    function withdraw() external returns (uint256 value) {
        value = address(this).balance;
        require(value >= minWithdrawalAmount, "FeeVault: the balance is below the minimum withdrawal amount");
        totalProcessed += value;
        emit Withdrawal(value, recipient, msg.sender);
        emit Withdrawal(value, recipient, msg.sender, withdrawalNetwork);

        if (withdrawalNetwork == Network.L1) {
            L2ToL1MessagePasser(payable(MESSAGE_PASSER)).initiateWithdrawal{value: value}(recipient, L1_GAS_LIMIT, "");
        } else {
            (bool accepted,) = recipient.call{value: value}("");
            require(accepted, "FeeVault: the recipient refused the ether");
        }
    }

    // The older names of the settings.

    function MIN_WITHDRAWAL_AMOUNT() external view returns (uint256) {
        return minWithdrawalAmount;
    }

    function RECIPIENT() external view returns (address) {
        return recipient;
    }

    function WITHDRAWAL_NETWORK() external view returns (Network) {
        return withdrawalNetwork;
    }

    function l1FeeWallet() external view returns (address) {
        return recipient;
    }
}
