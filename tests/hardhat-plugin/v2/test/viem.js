require("../specs/viem.cjs")({ viem: require("hardhat").viem, describe, it });
