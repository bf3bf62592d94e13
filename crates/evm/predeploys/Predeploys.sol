// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

// The sender of the deposits by which the protocol itself writes to predeploys.
address constant DEPOSITOR = 0xDeaDDEaDDeAdDeAdDEAdDEaddeAddEAdDEAd0001;
address constant L1_BLOCK = 0x4200000000000000000000000000000000000015;
address constant MESSAGE_PASSER = 0x4200000000000000000000000000000000000016;
