// The parts of fixtures/contracts that these tests use, typed so that wagmi and Ponder infer the arguments.
import { parseAbi } from "viem";

export const counterAbi = parseAbi([
  "constructor(uint256 start)",
  "function count() view returns (uint256)",
  "function add(uint256 amount) returns (uint256)",
  "function failWithReason()",
  "function failWithError(uint256 amount)",
  "event Added(address indexed by, uint256 amount, uint256 total)",
  "error TooLarge(uint256 amount, uint256 limit)",
]);

export const callsAbi = parseAbi([
  "function create(uint256 start) returns (address)",
  "function addThenFail(address counter)",
  "function forward(address to, bytes data) payable returns (bool, bytes)",
  "event Created(address indexed child)",
]);
