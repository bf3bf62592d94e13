// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// The length of FastLZ's level 1 output, from which Fjord estimates a transaction's share of a batch.
library FastLz {
    /// How far back a match may lie. The hash table has as many entries.
    uint256 private constant WINDOW = 8192;
    /// No match starts within this many bytes of the end.
    uint256 private constant TAIL = 14;

    function compressedLength(bytes calldata data) internal pure returns (uint256 size) {
        // For each hash of three bytes, where it was last seen. A word holds eight positions.
        uint256[WINDOW / 8] memory table;
        uint256 encoded = 0;
        uint256 position = 2;
        while (position + TAIL < data.length) {
            uint256 earlier = remember(table, data, position);
            if (position - earlier >= WINDOW || triple(data, earlier) != triple(data, position)) {
                position++;
                continue;
            }
            uint256 length = matchLength(data, earlier, position);
            size += literalsSize(position - encoded) + matchSize(length);
            encoded = position + length;
            remember(table, data, encoded - 2);
            remember(table, data, encoded - 1);
            position = encoded;
        }
        return size + literalsSize(data.length - encoded);
    }

    /// Enters `position` in the table, and returns the position that it replaces.
    function remember(uint256[WINDOW / 8] memory table, bytes calldata data, uint256 position) private pure returns (uint256 earlier) {
        unchecked {
            uint256 entry = ((triple(data, position) * 2654435769) >> 19) % WINDOW;
            uint256 shift = 32 * (entry % 8);
            earlier = uint32(table[entry / 8] >> shift);
            table[entry / 8] ^= (earlier ^ position) << shift;
        }
    }

    /// Three bytes as a little-endian number.
    function triple(bytes calldata data, uint256 position) private pure returns (uint256 value) {
        assembly {
            let word := calldataload(add(data.offset, position))
            value := or(byte(0, word), or(shl(8, byte(1, word)), shl(16, byte(2, word))))
        }
    }

    /// How many bytes agree, given that the first three do. The last five bytes of the data are always literals.
    function matchLength(bytes calldata data, uint256 earlier, uint256 position) private pure returns (uint256 length) {
        unchecked {
            length = 3;
            while (position + length + 5 < data.length && data[earlier + length] == data[position + length]) length++;
        }
    }

    /// Each run of up to 32 literals has a header of one byte.
    function literalsSize(uint256 count) private pure returns (uint256) {
        return count + (count + 31) / 32;
    }

    /// Each full 262 bytes of a match take three bytes. The rest takes two if it is short, or else three.
    function matchSize(uint256 length) private pure returns (uint256) {
        uint256 beyondShortest = length - 3;
        return 3 * (beyondShortest / 262) + (beyondShortest % 262 < 6 ? 2 : 3);
    }
}
