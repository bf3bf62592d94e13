// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {FastLz} from "./FastLz.sol";
import {L1Block} from "./L1Block.sol";
import {DEPOSITOR, L1_BLOCK} from "./Predeploys.sol";

/// Quotes the L1 fee and the operator fee of a transaction that is not yet signed, from the prices in L1Block.
contract GasPriceOracle {
    // Slot 0, from its lowest byte. The node sets them at genesis.
    bool public isEcotone;
    bool public isFjord;
    bool public isIsthmus;
    bool public isJovian;

    string public constant version = "1.6.0";
    /// Scalars, and Fjord's size estimates, are in millionths.
    uint256 public constant DECIMALS = 6;
    uint256 public constant decimals = DECIMALS;

    uint256 private constant UNIT = 10 ** DECIMALS;
    /// What a signature is taken to add to a transaction.
    uint256 private constant SIGNATURE_BYTES = 68;
    L1Block private constant L1 = L1Block(L1_BLOCK);

    modifier onlyDepositor() {
        require(msg.sender == DEPOSITOR, "GasPriceOracle: only the depositor account can activate a hardfork");
        _;
    }

    function getL1Fee(bytes calldata unsigned) external view returns (uint256) {
        if (isFjord) return fjordFee(FastLz.compressedLength(unsigned) + SIGNATURE_BYTES);
        if (isEcotone) return (calldataGas(unsigned) * scaledBytePrice()) / (16 * UNIT);
        return (getL1GasUsed(unsigned) * l1BaseFee() * L1.l1FeeScalar()) / UNIT;
    }

    /// The fee for `size` bytes that do not compress.
    function getL1FeeUpperBound(uint256 size) external view returns (uint256) {
        require(isFjord, "GasPriceOracle: getL1FeeUpperBound only supports Fjord");
        uint256 signed = size + SIGNATURE_BYTES;
        return fjordFee(signed + signed / 255 + 16);
    }

    function getL1GasUsed(bytes calldata unsigned) public view returns (uint256) {
        if (isFjord) return (16 * scaledSize(FastLz.compressedLength(unsigned) + SIGNATURE_BYTES)) / UNIT;
        return calldataGas(unsigned) + (isEcotone ? 0 : L1.l1FeeOverhead());
    }

    function getOperatorFee(uint256 gasUsed) external view returns (uint256) {
        if (!isIsthmus) return 0;
        uint256 scaled = gasUsed * L1.operatorFeeScalar();
        return (isJovian ? scaled * 100 : scaled / UNIT) + L1.operatorFeeConstant();
    }

    function gasPrice() external view returns (uint256) {
        return block.basefee;
    }

    function baseFee() external view returns (uint256) {
        return block.basefee;
    }

    function l1BaseFee() public view returns (uint256) {
        return L1.basefee();
    }

    function blobBaseFee() public view returns (uint256) {
        return L1.blobBaseFee();
    }

    function baseFeeScalar() public view returns (uint32) {
        return L1.baseFeeScalar();
    }

    function blobBaseFeeScalar() public view returns (uint32) {
        return L1.blobBaseFeeScalar();
    }

    function overhead() external view returns (uint256) {
        require(!isEcotone, "GasPriceOracle: overhead() is deprecated");
        return L1.l1FeeOverhead();
    }

    function scalar() external view returns (uint256) {
        require(!isEcotone, "GasPriceOracle: scalar() is deprecated");
        return L1.l1FeeScalar();
    }

    function setEcotone() external onlyDepositor {
        require(!isEcotone, "GasPriceOracle: Ecotone is already active");
        isEcotone = true;
    }

    function setFjord() external onlyDepositor {
        require(isEcotone && !isFjord, "GasPriceOracle: Fjord activates once, after Ecotone");
        isFjord = true;
    }

    function setIsthmus() external onlyDepositor {
        require(isFjord && !isIsthmus, "GasPriceOracle: Isthmus activates once, after Fjord");
        isIsthmus = true;
    }

    function setJovian() external onlyDepositor {
        require(isIsthmus && !isJovian, "GasPriceOracle: Jovian activates once, after Isthmus");
        isJovian = true;
    }

    /// The price of one byte on L1, in millionths of a wei.
    function scaledBytePrice() private view returns (uint256) {
        return 16 * l1BaseFee() * baseFeeScalar() + blobBaseFee() * blobBaseFeeScalar();
    }

    function fjordFee(uint256 fastLzLength) private view returns (uint256) {
        return (scaledSize(fastLzLength) * scaledBytePrice()) / (UNIT * UNIT);
    }

    /// Fjord's linear estimate of a transaction's size in a batch, in millionths of a byte. It is at least 100 bytes.
    function scaledSize(uint256 fastLzLength) private pure returns (uint256) {
        uint256 intercept = 42_585_600;
        uint256 scaled = 836_500 * fastLzLength;
        return scaled > 100 * UNIT + intercept ? scaled - intercept : 100 * UNIT;
    }

    /// EIP-2028's price of the bytes and a signature.
    function calldataGas(bytes calldata unsigned) private pure returns (uint256 gas) {
        gas = 16 * SIGNATURE_BYTES;
        for (uint256 i = 0; i < unsigned.length; i++) gas += unsigned[i] == 0 ? 4 : 16;
    }
}
