// Requests that a node refuses, and transactions that fail as they run.
import { numberToHex, parseGwei } from "viem";
import { Counter } from "../../harness/contracts.ts";
import type { Player, Script } from "../player.ts";
import { ALICE, BOB, calldata, deploy, ether, gwei, initCode, returning, sentBy, signer, STRANGER, UNKNOWN_HASH } from "./cast.ts";

const FAR_BLOCK = "0xffff";

export const unknownBlocks: Script = async (player) => {
  const requests: [string, ...unknown[]][] = [
    ["eth_getBlockByNumber", FAR_BLOCK, false],
    ["eth_getBlockByHash", UNKNOWN_HASH, false],
    ["eth_getBlockTransactionCountByNumber", FAR_BLOCK],
    ["eth_getBlockTransactionCountByHash", UNKNOWN_HASH],
    ["eth_getTransactionByBlockNumberAndIndex", FAR_BLOCK, "0x0"],
    ["eth_getTransactionByBlockHashAndIndex", UNKNOWN_HASH, "0x0"],
    ["eth_getBalance", ALICE, FAR_BLOCK],
    ["eth_getTransactionCount", ALICE, FAR_BLOCK],
    ["eth_getCode", ALICE, FAR_BLOCK],
    ["eth_getStorageAt", ALICE, "0x0", FAR_BLOCK],
    ["eth_getProof", ALICE, [], FAR_BLOCK],
    ["eth_call", { to: BOB }, FAR_BLOCK],
    ["eth_estimateGas", { to: BOB }, FAR_BLOCK],
  ];
  for (const [method, ...params] of requests) await player.ask(`${method} at an unknown block`, method, ...params);
};

/** Those with two faults show which check comes first. */
const REFUSED = {
  "no sender": { from: undefined },
  "an unknown sender": { from: STRANGER },
  "gas over the block limit": { gas: numberToHex(30_000_001) },
  "too little intrinsic gas": { gas: numberToHex(20_999) },
  "insufficient funds": { value: ether(5000) },
  "a used nonce": { nonce: "0x0" },
  "too little gas and insufficient funds": { gas: "0x1", value: ether(5000) },
  "insufficient funds and a used nonce": { value: ether(5000), nonce: "0x0" },
};

export const refusals: Script = async (player) => {
  const transfer = { from: ALICE, to: BOB, value: "0x1" };
  for (const [fault, fields] of Object.entries(REFUSED)) {
    await player.ask(`send with ${fault}`, "eth_sendTransaction", { ...transfer, ...fields });
  }

  const raw = { to: BOB, gas: 21_000n, nonce: 1, chainId: 1 };
  const rawRefused = {
    "another chain's id": { ...raw, maxFeePerGas: parseGwei("2") },
    "another chain's id in v": { ...raw, gasPrice: parseGwei("2") },
    "a used nonce": { ...raw, chainId: 1337, gasPrice: parseGwei("2") },
  };
  for (const [fault, fields] of Object.entries(rawRefused)) {
    await player.ask(`raw send with ${fault}`, "eth_sendRawTransaction", await signer(0).signTransaction(fields));
  }

  await player.ask("call with insufficient funds", "eth_call", { ...transfer, value: ether(5000) });
  await player.ask("call with too little intrinsic gas", "eth_call", { ...transfer, gas: "0x1" });
  await player.ask("call with both kinds of fee", "eth_call", { ...transfer, gasPrice: gwei(2), maxFeePerGas: gwei(2) });
  await player.ask("estimate with insufficient funds", "eth_estimateGas", { ...transfer, value: ether(5000) });
  await player.ask("estimate with a used nonce", "eth_estimateGas", { ...transfer, nonce: "0x0" });
  await player.ask("height after the refusals", "eth_blockNumber");
};

/** Deploys what it takes, and returns a transaction for each way to fail. */
export async function failingTransactions(player: Player): Promise<[string, object][]> {
  const counter = await deploy(player, "deploy a counter to fail", initCode(Counter, 0n));
  const ways = {
    "revert with a reason": { to: counter, data: calldata(Counter, "failWithReason") },
    "revert with a custom error": { to: counter, data: calldata(Counter, "failWithError", 101n) },
    panic: { to: counter, data: calldata(Counter, "divide", 0n) },
    "revert without a reason": { to: await deploy(player, "deploy a bare revert", returning("60006000fd")) },
    "invalid opcode": { to: await deploy(player, "deploy an invalid opcode", returning("6000fe")) },
    "out of gas": { to: counter, data: calldata(Counter, "add", 1n), gas: numberToHex(30_000) },
    "revert in a constructor": { data: "0x60006000fd" },
  };
  return Object.entries(ways).map(([way, fields]) => [way, { ...sentBy(ALICE), ...fields }]);
}

export const executionFailures: Script = async (player) => {
  for (const [way, transaction] of await failingTransactions(player)) {
    await player.ask(`${way}: call`, "eth_call", transaction, "latest");
    await player.ask(`${way}: estimate`, "eth_estimateGas", transaction);
    await player.transact(`${way}: send`, transaction);
  }
  await player.ask("block with a failed transaction", "eth_getBlockByNumber", "latest", false);
  await player.ask("balance after the failures", "eth_getBalance", ALICE, "latest");
};

/** Ganache mines a block for each of these, so the two chains part here and no script may follow. */
export const lastRefusals: Script = async (player) => {
  const fees = { maxFeePerGas: "0x1", maxPriorityFeePerGas: "0x1" };
  await player.ask("send with a fee under the base fee", "eth_sendTransaction", { from: ALICE, to: BOB, ...fees });
  await player.ask("send with another chain's id", "eth_sendTransaction", { ...sentBy(ALICE), to: BOB, chainId: "0x1" });
  const first = await signer(0).signTransaction({ to: BOB, gas: 21_000n, gasPrice: parseGwei("2"), nonce: 0 });
  await player.ask("raw send with a used nonce of zero", "eth_sendRawTransaction", first);
};
