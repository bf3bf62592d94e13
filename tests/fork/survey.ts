// A chain, and requests for each method of docs/methods.md that reads it. A fork has to answer the `answered` ones. It may refuse the
// `refusable` ones, which need something that an upstream does not give, such as a list of all accounts.
import { keccak256, pad, toHex, zeroHash } from "viem";
import { Calls, Counter, Token } from "../harness/contracts.ts";
import type { Reply, RunningNode } from "../harness/node.ts";
import { ALICE, BOB, COUNTER, STRANGER, callsTo, deploy, deployCounter, send, toCounter, type Receipt, type Request } from "./chain.ts";

const UNKNOWN = pad("0xdead");
const CALLS = { tracer: "callTracer" };
/** After any time at which the history is written. */
const NEW_BLOCK_TIME = 4_000_000_000;

export interface Answer extends Reply {
  title: string;
  isRefusable: boolean;
}

/** Blocks 1 to 6 are upstream's. */
export async function writeHistory(node: RunningNode) {
  await deployCounter(node, 5n);
  const token = await deploy(node, Token, 1000n);
  const toToken = callsTo(token, Token.abi);
  const toCalls = callsTo(await deploy(node, Calls), Calls.abi);
  const failure = await send(node, toCounter("failWithReason"));
  const old = await send(node, toToken("transfer", STRANGER, 7n));
  await send(node, { value: "0x4d", ...toCalls("forward", STRANGER, "0x") });
  return { token, toToken, failure, old };
}

export type History = Awaited<ReturnType<typeof writeHistory>>;

/** Requests about one block and its only transaction, which is a transfer of the token. */
function about({ token, toToken }: History, { blockNumber: number, blockHash: hash, transactionHash: tx }: Receipt) {
  const call = { from: ALICE, ...toToken("transfer", BOB, 1n), gas: "0x20000" };
  const answered: Request[] = [
    ["eth_getBlockByNumber", number, true],
    ["eth_getHeaderByNumber", number],
    ["eth_getHeaderByHash", hash],
    ["erigon_getHeaderByNumber", number],
    ["eth_getBlockReceipts", number],
    ["eth_getBlockTransactionCountByNumber", number],
    ["eth_getUncleCountByBlockNumber", number],
    ["eth_getUncleCountByBlockHash", hash],
    ["eth_getUncleByBlockNumberAndIndex", number, "0x0"],
    ["eth_getTransactionByHash", tx],
    ["eth_getTransactionReceipt", tx],
    ["eth_getRawTransactionByHash", tx],
    ["eth_getRawTransactionByBlockNumberAndIndex", number, "0x0"],
    ["eth_getRawTransactionByBlockHashAndIndex", hash, "0x0"],
    ["debug_getRawTransaction", tx],
    ["debug_getRawReceipts", number],
    ["eth_getLogs", { blockHash: hash }],
    ["eth_getStorageValues", { [token]: [zeroHash], [COUNTER]: [zeroHash] }, number],
    ["eth_getAccountInfo", token, number],
    ["eth_getAccount", STRANGER, number],
    ["eth_call", call, number],
    ["eth_estimateGas", call, number],
    ["eth_createAccessList", call, number],
    ["eth_feeHistory", "0x1", number, [50]],
    ["debug_traceTransaction", tx, { tracer: "prestateTracer" }],
    ["debug_traceTransaction", tx, { tracer: "flatCallTracer" }],
    ["debug_traceBlockByHash", hash, CALLS],
    ["debug_traceCall", call, number, { ...CALLS, txIndex: "0x0" }],
    ["trace_block", number],
    ["trace_get", tx, []],
    ["trace_filter", { fromBlock: "0x1", toBlock: number, toAddress: [token] }],
    ["trace_call", call, ["trace", "stateDiff"], number],
    ["trace_replayTransaction", tx, ["trace", "stateDiff"]],
    ["trace_replayBlockTransactions", number, ["trace"]],
    ["ots_hasCode", token, number],
    ["ots_traceTransaction", tx],
    ["ots_getInternalOperations", tx],
    ["devnode_decodeTransaction", tx],
  ];
  const refusable: Request[] = [
    ["eth_getAccount", token, number],
    ["eth_getAccount", COUNTER, number],
    ["eth_getProof", token, [zeroHash], number],
    ["eth_getProof", COUNTER, [zeroHash], number],
    ["debug_storageRangeAt", hash, 0, token, zeroHash, 10],
    ["debug_storageRangeAt", hash, 0, COUNTER, zeroHash, 10],
    ["debug_dumpBlock", number],
    ["debug_accountRange", number, "0x", 256, true, true],
    ["debug_getModifiedAccountsByNumber", number],
    ["debug_getModifiedAccountsByNumber", "0x1", number],
    ["debug_getModifiedAccountsByHash", hash],
    ["debug_codeByHash", keccak256(Counter.deployedBytecode), number],
    ["eth_getBlockAccessList", number],
    ["trace_filter", { toBlock: number, toAddress: [token] }],
    ["ots_getBlockDetails", Number(number)],
    ["ots_getBlockDetailsByHash", hash],
    ["ots_getBlockTransactions", Number(number), 0, 10],
    ["ots_searchTransactionsBefore", token, Number(number) + 1, 1],
    ["devnode_contractState", COUNTER, number],
  ];
  return { answered, refusable };
}

/** Requests that are not about one block. */
function general({ token, failure, old }: History) {
  const answered: Request[] = [
    ["eth_getProof", token, [zeroHash], old.blockNumber],
    ["eth_getAccount", token, old.blockNumber],
    ["eth_getAccount", token, "0x6"],
    ["eth_getAccount", `0x${"77".repeat(20)}`, "latest"],
    ["debug_getRawHeader", old.blockNumber],
    ["debug_getRawBlock", old.blockNumber],
    ["eth_getLogs", { fromBlock: "earliest" }],
    ["eth_feeHistory", "0x4", old.blockNumber, [50]],
    ["eth_getTransactionReceipt", UNKNOWN],
    ["eth_getTransactionByHash", UNKNOWN],
    ["eth_getRawTransactionByHash", UNKNOWN],
    ["eth_getBlockByHash", UNKNOWN, false],
    ["eth_getBlockTransactionCountByHash", UNKNOWN],
    ["ots_getTransactionError", failure.transactionHash],
    ["devnode_stackTrace", failure.transactionHash],
  ];
  const refusable: Request[] = [
    ["eth_getTransactionBySenderAndNonce", ALICE, "0x1"],
    ["ots_getTransactionBySenderAndNonce", ALICE, 1],
    ["ots_getContractCreator", token],
    ["ots_searchTransactionsBefore", token, 0, 1],
    ["ots_searchTransactionsAfter", token, 0, 10],
    ["anvil_getBlobsByTransactionHash", old.transactionHash],
    ["anvil_getBlobsByBlockId", old.blockNumber],
    ["devnode_exportChain", { fromBlock: 1, toBlock: 6 }],
  ];
  return { answered, refusable };
}

/** Mines block 7, and makes every request. That block's hash and state root, which on a fork are its own, are blanked in the answers. */
export async function survey(node: RunningNode, history: History): Promise<Answer[]> {
  // A fork has given Alice her starting balance again.
  await node.rpc("anvil_setBalance", ALICE, toHex(10n ** 20n));
  await node.rpc("evm_setNextBlockTimestamp", NEW_BLOCK_TIME);
  await node.rpc("anvil_setPrevRandao", pad("0x7"));
  const receipt = await send(node, { ...history.toToken("transfer", BOB, 9n), maxFeePerGas: toHex(10n ** 10n), maxPriorityFeePerGas: "0x1" });
  const { hash, stateRoot } = await node.rpc<Record<string, string>>("eth_getBlockByNumber", "latest", false);
  const blanked = (value: unknown) => JSON.stringify(value).replaceAll(hash, "0xhash").replaceAll(stateRoot, "0xroot");

  const answers: Answer[] = [];
  const groups = { "in an old block": about(history, history.old), "in a new block": about(history, receipt), "over the chain": general(history) };
  for (const [where, { answered, refusable }] of Object.entries(groups)) {
    for (const request of [...answered, ...refusable]) {
      const title = `${request[0]} ${where}: ${blanked(request.slice(1)).replace(/(0x\w{6})\w+/g, "$1…")}`;
      answers.push({ ...JSON.parse(blanked(await node.reply(...request))), title, isRefusable: refusable.includes(request) });
    }
  }
  return answers;
}
