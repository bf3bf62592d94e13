// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {DEPOSITOR} from "./Predeploys.sol";

/// What an OP Stack chain knows of its latest L1 block. The node reads the fee parameters from these slots, so their order is fixed.
contract L1Block {
    // Slot 0
    uint64 public number;
    uint64 public timestamp;
    // Slots 1 and 2
    uint256 public basefee;
    bytes32 public hash;
    // Slot 3
    uint64 public sequenceNumber;
    uint32 public blobBaseFeeScalar;
    uint32 public baseFeeScalar;
    // Slots 4 to 7
    bytes32 public batcherHash;
    uint256 public l1FeeOverhead;
    uint256 public l1FeeScalar;
    uint256 public blobBaseFee;
    // Slot 8
    uint64 public operatorFeeConstant;
    uint32 public operatorFeeScalar;
    uint16 public daFootprintGasScalar;

    string public constant version = "1.7.0";
    address public constant DEPOSITOR_ACCOUNT = DEPOSITOR;
    bool public constant isCustomGasToken = false;
    string public constant gasPayingTokenName = "Ether";
    string public constant gasPayingTokenSymbol = "ETH";

    error NotDepositor();

    /// Ether, under the address that ERC-7528 gives it.
    function gasPayingToken() external pure returns (address token, uint8 decimals) {
        return (0xEeeeeEeeeEeEeeEeEeEeeEEEeeeeEeeeeeeeEEeE, 18);
    }

    /// The L1 attributes before Ecotone.
    function setL1BlockValues(
        uint64 l1Number,
        uint64 l1Timestamp,
        uint256 l1BaseFee,
        bytes32 l1Hash,
        uint64 sequence,
        bytes32 batcher,
        uint256 overhead,
        uint256 scalar
    ) external {
        require(msg.sender == DEPOSITOR, "L1Block: only the depositor account can set L1 block values");
        (number, timestamp, basefee, hash) = (l1Number, l1Timestamp, l1BaseFee, l1Hash);
        (sequenceNumber, batcherHash, l1FeeOverhead, l1FeeScalar) = (sequence, batcher, overhead, scalar);
    }

    /// From Ecotone on, the attributes follow the selector without padding. Each hardfork appends to those of the one before.
    function setL1BlockValuesEcotone() public {
        if (msg.sender != DEPOSITOR) revert NotDepositor();
        baseFeeScalar = uint32(bytes4(wordAt(4)));
        blobBaseFeeScalar = uint32(bytes4(wordAt(8)));
        sequenceNumber = uint64(bytes8(wordAt(12)));
        timestamp = uint64(bytes8(wordAt(20)));
        number = uint64(bytes8(wordAt(28)));
        basefee = uint256(wordAt(36));
        blobBaseFee = uint256(wordAt(68));
        hash = wordAt(100);
        batcherHash = wordAt(132);
    }

    function setL1BlockValuesIsthmus() public {
        setL1BlockValuesEcotone();
        operatorFeeScalar = uint32(bytes4(wordAt(164)));
        operatorFeeConstant = uint64(bytes8(wordAt(168)));
    }

    function setL1BlockValuesJovian() external {
        setL1BlockValuesIsthmus();
        daFootprintGasScalar = uint16(bytes2(wordAt(176)));
    }

    function wordAt(uint256 offset) private pure returns (bytes32 word) {
        assembly {
            word := calldataload(offset)
        }
    }
}
