// solidity-coverage sets this before its first request.
require("hardhat").__SOLIDITY_COVERAGE_RUNNING = true;
require("./client.js");
