// Calls every method on running providers, and records the replies.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "node:test";
import { server, type ProviderOptions, type Rpc } from "devnode";
import { Interface, Wallet, concat, encodeRlp } from "ethers";
import { Calls, Counter } from "../harness/contracts.ts";
import { ALICE, BOB, starter } from "./libraries.ts";
import { scratchFolder } from "./scratch.ts";

export interface Exchange {
  dialect: Rpc.Dialect;
  method: string;
  params: unknown[];
  reply: unknown;
}

/** Asks each of the methods, whose names are separated by spaces, and gives the last reply. */
type Ask = (methods: string, ...params: unknown[]) => Promise<Reply>;
type Reply = ReturnType<typeof JSON.parse>;

export const PREFIXES = ["anvil", "hardhat", "ganache", "evm"];

const ZERO = `0x${"00".repeat(32)}`;
const STRANGER = `0x${"77".repeat(20)}`;
const GAS = 2_000_000;
const [calls, counter] = [new Interface(Calls.abi), new Interface(Counter.abi)];
const COUNTER_CODE = Counter.bytecode + ZERO.slice(2);
const ALL_TRACES = ["trace", "stateDiff", "vmTrace"];
const TRACERS = [
  { limit: 40 },
  { limit: 3, disableStack: true, disableStorage: true, disableMemory: true },
  { tracer: "callTracer", tracerConfig: { withLog: true } },
  { tracer: "flatCallTracer" },
  { tracer: "prestateTracer" },
  { tracer: "prestateTracer", tracerConfig: { diffMode: true } },
  { tracer: "erc7562Tracer" },
  { tracer: "4byteTracer" },
  { tracer: "noopTracer" },
  { tracer: "muxTracer", tracerConfig: { callTracer: {}, prestateTracer: { diffMode: true }, "4byteTracer": null } },
];
/** This code sets and clears a slot, calls the identity precompile, and halts on an invalid opcode. */
const BUSY_CODE = "0x60015f555f5f555f5f60205f60045afafe";
/** This code hashes a word of memory. */
const HASHING_CODE = "0x60205f20";
/** This code answers any call with the slot that its first argument names, which is enough of a token for the cheats. */
const TOKEN_CODE = "0x600435545f5260205ff3";

export async function recordReplies(t: TestContext): Promise<Exchange[]> {
  const exchanges: Exchange[] = [];
  const open = (dialect: Rpc.Dialect, options: ProviderOptions): Ask => {
    const provider = starter(t)({ compat: dialect, ...options });
    return async (methods, ...params) => {
      let reply: unknown;
      for (const method of methods.split(" ")) {
        reply = await provider.send(method, params).catch((cause) => {
          throw new Error(`${method} failed in the dialect ${dialect}: ${cause.message}`, { cause });
        });
        exchanges.push({ dialect, method, params, reply });
      }
      return reply;
    };
  };
  for (const dialect of ["ganache", "hardhat", "anvil", "devnode"] as const) {
    const wallet = { deterministic: true };
    const chain = { vmErrorsOnRPCResponse: false };
    const ask = open(dialect, { wallet, chain, seed: undefined });
    for (const group of [node, contracts, accounts, pool]) await group(ask);
    for (const prefix of PREFIXES) await cheats(open(dialect, { wallet, seed: undefined }), prefix);
  }
  const logging = { gasReportJson: join(scratchFolder(), "gas.json"), coverage: join(scratchFolder(), "lcov.info") };
  await debugging(open("ganache", { logging }));
  await newerFields(open("ganache", { chain: { hardfork: "amsterdam" } }));
  await olderFields(open("ganache", { chain: { hardfork: "homestead" } }));
  for (const hardfork of ["canyon", "jovian"]) await opStackFields(open("ganache", { chain: { hardfork } }));
  const upstream = server({ quiet: true });
  t.after(() => upstream.close());
  await upstream.listen(0, "127.0.0.1");
  const url = `http://127.0.0.1:${upstream.address().port}`;
  await forked(open("ganache", { fork: { url, disableCache: true } }), url);
  return exchanges;
}

/** Mines a deposit, which claims to be a system transaction so as to have every field, and a transfer. */
async function opStackFields(ask: Ask): Promise<void> {
  const deposit = concat(["0x7e", encodeRlp([ZERO, STRANGER, STRANGER, "0x01", "0x", "0xffff", "0x01", "0x"])]);
  await ask("eth_getTransactionByHash eth_getTransactionReceipt", await ask("eth_sendRawTransaction", deposit));
  const [from] = await ask("eth_accounts");
  await ask("eth_sendTransactionSync", { from, to: STRANGER });
}

async function node(ask: Ask): Promise<void> {
  await ask("web3_clientVersion eth_chainId net_version net_listening net_peerCount eth_syncing eth_protocolVersion");
  await ask("rpc_modules eth_config eth_capabilities eth_blockNumber eth_coinbase devnode_branches ots_getApiLevel");
  await ask("debug_getBadBlocks");
  await ask("eth_gasPrice eth_maxPriorityFeePerGas eth_baseFee eth_blobBaseFee");
  await ask("web3_sha3", "0x00");
  await ask("devnode_dropBranch", "none");
  await ask("bzz_hive bzz_info db_getHex db_getString db_putHex db_putString eth_getCompilers");
  await ask("eth_getWork eth_submitWork eth_hashrate eth_submitHashrate hardhat_getStackTraceFailuresCount");
  await ask("shh_addToGroup shh_getFilterChanges shh_getMessages shh_hasIdentity shh_newFilter shh_newGroup");
  await ask("shh_newIdentity shh_post shh_uninstallFilter shh_version");
}

async function contracts(ask: Ask): Promise<void> {
  const send = (to: string | undefined, data: string) =>
    ask("eth_sendTransactionSync", { from: ALICE, to, data, gas: GAS });
  const storageLayout = {
    storage: [{ label: "count", slot: "0", offset: 0, type: "t_uint256" }],
    types: { t_uint256: { encoding: "inplace", label: "uint256", numberOfBytes: "32" } },
  };
  const evm = { bytecode: { object: Counter.bytecode }, deployedBytecode: { object: Counter.deployedBytecode } };
  const build = { contracts: { "Counter.sol": { Counter: { abi: Counter.abi, evm, storageLayout } } } };
  await ask("hardhat_addCompilationResult", "0.8.20", { sources: {} }, build);
  const filters = [
    await ask("eth_newFilter", {}),
    await ask("eth_newBlockFilter"),
    await ask("eth_newPendingTransactionFilter", true),
  ];
  const { contractAddress: to } = await send(undefined, COUNTER_CODE);
  const { contractAddress: caller } = await send(undefined, Calls.bytecode);
  const add = { from: ALICE, to, data: await ask("devnode_encodeCall", "add(uint256)", ["1"]), gas: GAS };
  const fail = { ...add, data: counter.encodeFunctionData("failWithReason") };

  await mined(ask, await send(caller, calls.encodeFunctionData("nested", [to])));
  await mined(ask, await send(caller, calls.encodeFunctionData("create", [1])));
  await mined(ask, await send(caller, calls.encodeFunctionData("catchRevert", [to])));
  await mined(ask, await send(caller, calls.encodeFunctionData("destroy", [BOB])));
  await missing(ask);

  await ask("eth_getBalance eth_getTransactionCount eth_getCode eth_getAccount eth_getAccountInfo", to);
  await ask("ots_hasCode ots_getContractCreator devnode_contractState", to);
  await ask("ots_getContractCreator devnode_contractState", BOB);
  await ask("eth_getStorageAt", to, "0x0");
  await ask("eth_getStorageValues", { [to]: ["0x0"] });
  await ask("eth_getProof", to, ["0x0"]);
  await ask("debug_dumpBlock", "latest");
  await ask("debug_accountRange", "latest", "0x", 1);
  await ask("debug_codeByHash", (await ask("eth_getAccount", to)).codeHash);
  await ask("debug_storageRangeAt", "latest", 0, to, "0x0", 1);
  await ask("eth_call eth_estimateGas eth_createAccessList devnode_decodeCall eth_fillTransaction", add);
  await ask("eth_createAccessList devnode_decodeCall", fail);
  await ask("eth_fillTransaction", { from: ALICE, data: COUNTER_CODE, gasPrice: 5e9 });
  await ask("eth_simulateV1", { blockStateCalls: [{ calls: [add, fail] }] });
  await ask("eth_simulateV1", { blockStateCalls: [{ calls: [add] }], returnFullTransactions: true });
  await ask("eth_feeHistory", 2, "latest", [50]);
  await ask("eth_feeHistory", 2, "latest", []);

  const halting = { from: ALICE, data: BUSY_CODE, gas: GAS };
  for (const options of [...TRACERS, { enableMemory: true, enableReturnData: true }])
    await ask("debug_traceCall", halting, "latest", options);
  for (const data of [BUSY_CODE, "0x60015f5560205ff3", "0x5f5ffd"])
    await ask("trace_call", { ...halting, data }, ALL_TRACES);
  await ask("debug_traceCall", { ...halting, data: HASHING_CODE }, "latest", { tracer: "erc7562Tracer" });
  await ask("trace_callMany", [[fail, ["trace"]]]);
  await ask("trace_rawTransaction", await ask("eth_signTransaction", add), ["stateDiff"]);
  await ask("trace_filter", { count: 3 });
  await ask("ots_searchTransactionsBefore ots_searchTransactionsAfter", ALICE, 0, 1);
  await ask("ots_getTransactionBySenderAndNonce eth_getTransactionBySenderAndNonce", ALICE, 0);

  await ask("eth_getLogs", {});
  await ask("eth_getFilterLogs", filters[0]);
  for (const filter of filters) await ask("eth_getFilterChanges eth_uninstallFilter", filter);
  await ask("eth_unsubscribe", await ask("eth_subscribe", "newHeads"));
  await ask("devnode_transactions devnode_events devnode_accounts", { limit: 2 });
  await ask("devnode_transactions devnode_events");
  await ask("devnode_exportChain", { force: true });

  // Hardhat's dialect answers a send that fails at once with an error, so this one is mined later.
  await ask("miner_stop");
  const failed = await ask("eth_sendTransaction", fail);
  await ask("anvil_mine miner_start eth_mining");
  await mined(ask, await ask("eth_getTransactionReceipt", failed));
}

/** Steps through a transaction that succeeds and a call that fails, and reads the reports on both. */
async function debugging(ask: Ask): Promise<void> {
  const evm = { bytecode: { object: Counter.bytecode }, deployedBytecode: { object: Counter.deployedBytecode } };
  const build = { contracts: { "Counter.sol": { Counter: { abi: Counter.abi, evm } } } };
  await ask("hardhat_addCompilationResult", "0.8.20", { sources: {} }, build);
  const [from] = await ask("eth_accounts");
  const { contractAddress: to } = await ask("eth_sendTransactionSync", { from, data: COUNTER_CODE, gas: GAS });
  const added = await ask("eth_sendTransaction", { from, to, data: counter.encodeFunctionData("add", [1]), gas: GAS });
  const failing = { call: { to, data: counter.encodeFunctionData("failWithReason") }, block: "latest" };
  for (const target of [added, failing]) {
    await ask("devnode_debugOpen devnode_gasProfile", target);
    await ask("devnode_debugSteps", target, 0, 2);
    const { step } = await ask("devnode_debugMove", target, 0, { motion: "continue" });
    await ask("devnode_debugState", target, step);
  }
  await ask("devnode_gasReport devnode_coverage");
}

/** Reads a mined transaction and its block in every way. */
async function mined(ask: Ask, { transactionHash, blockHash, blockNumber }: Rpc.Receipt): Promise<void> {
  await ask("eth_getTransactionByHash eth_getRawTransactionByHash debug_getRawTransaction", transactionHash);
  await ask("trace_transaction devnode_decodeTransaction devnode_stackTrace", transactionHash);
  await ask("ots_getInternalOperations ots_traceTransaction ots_getTransactionError", transactionHash);
  await ask("trace_get", transactionHash, []);
  await ask("trace_replayTransaction", transactionHash, ["trace", "stateDiff"]);
  for (const options of TRACERS.slice(1)) await ask("debug_traceTransaction", transactionHash, options);
  await ask("debug_getRawBlock debug_getRawHeader debug_getRawReceipts", blockNumber);
  await ask("trace_replayBlockTransactions", blockNumber, ["trace"]);
  await ask("debug_traceBlockByNumber", blockNumber, { limit: 2 });
  await ask("debug_traceBlockByHash", blockHash, { tracer: "4byteTracer" });
  await ask("debug_traceBlock", await ask("debug_getRawBlock", blockNumber), { tracer: "4byteTracer" });
  await ask("debug_getModifiedAccountsByNumber", blockNumber);
  await ask("debug_getModifiedAccountsByHash", blockHash);
  await block(ask, blockNumber, blockHash);
}

async function block(ask: Ask, number: string, hash: string): Promise<void> {
  await ask("erigon_getHeaderByNumber eth_getBlockReceipts ots_getBlockDetails trace_block", number);
  await ask("ots_getBlockDetailsByHash", hash);
  await ask("ots_getBlockTransactions", number, 0, 10);
  for (const [by, id] of Object.entries({ Number: number, Hash: hash })) {
    await ask(`eth_getBlockBy${by}`, id, true);
    await ask(`eth_getBlockBy${by} eth_getHeaderBy${by} eth_getBlockTransactionCountBy${by}`, id);
    await ask(`eth_getUncleCountByBlock${by}`, id);
    await ask(`eth_getTransactionByBlock${by}AndIndex eth_getRawTransactionByBlock${by}AndIndex`, id, 0);
    await ask(`eth_getUncleByBlock${by}AndIndex`, id, 0);
  }
}

async function missing(ask: Ask): Promise<void> {
  await block(ask, "0xffff", ZERO);
  await ask("eth_getBlockAccessList debug_getRawBlockAccessList", "0xffff");
  await ask("eth_getTransactionByHash eth_getTransactionReceipt eth_getRawTransactionByHash", ZERO);
  await ask("debug_getRawTransaction trace_transaction devnode_decodeTransaction debug_codeByHash", ZERO);
  await ask("trace_get", ZERO, []);
  await ask("ots_getTransactionBySenderAndNonce eth_getTransactionBySenderAndNonce", STRANGER, 0);
}

async function accounts(ask: Ask): Promise<void> {
  const transfer = { from: ALICE, to: BOB, value: 1 };
  await ask("eth_accounts eth_requestAccounts personal_listAccounts");
  await ask("devnode_privateKey", ALICE);
  await ask("eth_sendUnsignedTransaction", transfer);
  await ask("personal_sendTransaction", transfer, "");
  await ask("eth_sendRawTransaction", await ask("eth_signTransaction", transfer));
  await ask("eth_sendRawTransactionSync", await ask("personal_signTransaction", transfer, ""));
  await ask("eth_sign", ALICE, "0x00");
  await ask("personal_ecRecover", "0x00", await ask("personal_sign", "0x00", ALICE));
  const typedData = { types: { EIP712Domain: [] }, primaryType: "EIP712Domain", domain: {} };
  await ask("eth_signTypedData eth_signTypedData_v3 eth_signTypedData_v4", ALICE, typedData);
  await ask("personal_importRawKey", `0x${"11".repeat(32)}`, "secret");
  const keystore = readFileSync(new URL("../../fixtures/keystore.json", import.meta.url), "utf8");
  await ask("devnode_importKeystore", keystore, "open sesame");
  const added = await ask("personal_newAccount", "secret");
  await ask("personal_unlockAccount", added, "secret");
  await ask("personal_lockAccount", added);
  await ask("evm_addAccount evm_removeAccount", STRANGER, "secret");
  await ask("evm_setAccountBalance evm_setAccountNonce evm_setAccountCode", STRANGER, "0x01");
  await ask("evm_setAccountStorageAt", STRANGER, ZERO, ZERO);
  await ask("miner_setEtherbase", BOB);
  await ask("miner_setExtra miner_setGasPrice", "0x77359400");
}

async function pool(ask: Ask): Promise<void> {
  await ask("miner_stop");
  const hash = await ask("eth_sendTransaction", { from: BOB, to: ALICE });
  await ask("eth_sendTransaction", { from: BOB, data: "0x00", nonce: 5, gas: GAS });
  await ask("txpool_content txpool_inspect txpool_status eth_pendingTransactions devnode_pool");
  await ask("txpool_contentFrom", BOB);
  await ask("eth_getTransactionByHash devnode_decodeTransaction", hash);
  await ask("eth_getBlockByNumber", "pending", true);
  await ask("eth_getHeaderByNumber", "pending");
}

async function cheats(ask: Ask, prefix: string): Promise<void> {
  const cheat: Ask = (names, ...params) => ask(names.replaceAll(/\w+/g, `${prefix}_$&`), ...params);
  const snapshot = await cheat("snapshot");
  await cheat("metadata nodeInfo getAutomine getIntervalMining getGenesisTime getLastBlockWallTime");
  await cheat("getBlobByHash getBlobsByTransactionHash dropTransaction", ZERO);
  await cheat("setBalance addBalance setNonce", STRANGER, 1);
  await cheat("setCode", STRANGER, TOKEN_CODE);
  await cheat("setStorageAt", STRANGER, ZERO, ZERO);
  await cheat("dealERC20 setERC20Balance", ALICE, STRANGER, 1);
  await cheat("setERC20Allowance", ALICE, BOB, STRANGER, 2);
  await ask("tenderly_setBalance tenderly_addBalance", [STRANGER], 1);
  await ask("tenderly_setErc20Balance", STRANGER, ALICE, 3);
  await cheat("getBlobsByBlockId", "latest");
  await cheat("impersonateAccount stopImpersonatingAccount setCoinbase removePoolTransactions", STRANGER);
  await cheat("impersonateSignature", await ask("eth_sign", ALICE, "0x00"), BOB);
  await cheat("autoImpersonateAccount setLoggingEnabled setAutomine", false);
  await cheat("increaseTime setBlockTimestampInterval setIntervalMining setNextBlockBaseFeePerGas", 1_000_000);
  await cheat("setTime setNextBlockTimestamp", 4_000_000_000);
  await cheat("setPrevRandao setNextBlockPrevRandao", ZERO);
  await cheat("setBlockGasLimit", 30_000_000);
  await cheat("dropTransaction", await ask("eth_sendTransaction", { from: ALICE, to: BOB }));
  await ask("eth_sendTransaction", { from: ALICE, to: BOB });
  await cheat("getIntervalMining removeBlockTimestampInterval mine_detailed mine dropAllTransactions");
  await cheat("reorg rollback", 1);
  await ask("debug_setHead", 0);
  await ask("devnode_restore", snapshot);
  await cheat("revert", snapshot);
  await cheat("loadState", await cheat("dumpState"));
  await cheat("setChainId", 5);
  await cheat("reset");
}

/** Blobs, delegations and withdrawals need a recent hardfork. */
async function newerFields(ask: Ask): Promise<void> {
  const authority = new Wallet(`0x${"22".repeat(32)}`);
  const { r, s, yParity } = authority.authorizeSync({ address: STRANGER, nonce: 0, chainId: 0 }).signature;
  const authorizationList = [{ chainId: 0, address: STRANGER, nonce: 0, r, s, yParity }];
  for (const fields of [{ authorizationList }, { blobs: [`0x${"00".repeat(131_072)}`] }]) {
    const request = { from: ALICE, to: BOB, gas: GAS, ...fields };
    await ask("eth_fillTransaction", request);
    const receipt = await ask("eth_sendTransactionSync", request);
    await mined(ask, receipt);
    await ask("anvil_getBlobsByTransactionHash", receipt.transactionHash);
    await ask("anvil_getBlobsByBlockId", receipt.blockNumber);
  }
  await ask("eth_sendTransactionSync", { from: ALICE, data: "0x60015f55600154505f5ff3", gas: GAS });
  await ask("eth_getBlockAccessList debug_getRawBlockAccessList", "latest");
  const withdrawals = [{ index: 0, validatorIndex: 0, address: BOB, amount: 1 }];
  await ask("eth_simulateV1", { blockStateCalls: [{ blockOverrides: { withdrawals } }] });
}

/** An early chain has rewards, roots in its receipts, and a least gas price. */
async function olderFields(ask: Ask): Promise<void> {
  await mined(ask, await ask("eth_sendTransactionSync", { from: ALICE, to: BOB }));
  await ask("eth_baseFee eth_blobBaseFee eth_config");
  await ask("eth_fillTransaction", { from: ALICE, to: BOB });
  for (const prefix of PREFIXES) await ask(`${prefix}_setMinGasPrice`, 1);
}

async function forked(ask: Ask, url: string): Promise<void> {
  for (const prefix of PREFIXES) {
    await ask(`${prefix}_metadata ${prefix}_nodeInfo`);
    await ask(`${prefix}_setRpcUrl`, url);
  }
}
