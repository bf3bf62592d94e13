// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Storage, logs and arithmetic, in amounts that the caller chooses.
contract Shelf {
    uint256 private constant PRIME = 2 ** 224 - 2 ** 96 + 1;

    mapping(uint256 => uint256) public get;

    event Put(uint256 indexed key, uint256 value);

    function put(uint256 key, uint256 value) external {
        get[key] = value;
        emit Put(key, value);
    }

    /// A value is one more than its key, because a zero would take no slot.
    function stock(uint256 first, uint256 end) external {
        for (uint256 key = first; key < end; key++) get[key] = key + 1;
    }

    function stir(uint256 rounds) external pure returns (uint256 state) {
        for (uint256 round = 1; round <= rounds; round++) {
            state = mulmod(state ^ round, state + 5, PRIME);
            if (round % 8 == 0) state = uint256(keccak256(abi.encode(state))) % PRIME;
        }
    }
}
