// The result of each method, in the order of docs/methods.md.
import type { Json } from "../json-rpc.js";
import type { AccountAccesses, Block, FeeHistory, Header } from "./blocks.js";
import type { CreatedAccessList } from "./calls.js";
import type { CheatResults } from "./cheats.js";
import type { Coverage, DebugRecording, DebugState, DebugStep, DebugStop, GasProfile, GasReport } from "./debugging.js";
import type { ContractState, DecodedTransaction, StackTrace } from "./decoding.js";
import type { TracedTransaction } from "./geth-traces.js";
import type { Address, Hash, Hex, Quantity } from "./hex.js";
import type { CursorPage, ListedAccount, ListedEvent, ListedPoolTransaction } from "./listings.js";
import type { ListedTransaction, OffsetPage } from "./listings.js";
import type { Capabilities, Config, Dialect } from "./node.js";
import type { OtsBlockDetails, OtsBlockTransactions, OtsContractCreator, OtsInternalOperation } from "./otterscan.js";
import type { OtsSearchPage, OtsTraceEntry } from "./otterscan.js";
import type { At, BlockByHash, BlockByNumber, GethTrace, HeaderByNumber, Simulated } from "./params.js";
import type { LocalizedTrace, ReplayedTransaction, TraceResults } from "./parity-traces.js";
import type { Account, AccountInfo, Proof, StateDump, StorageRange } from "./state.js";
import type { ByNonce, BySender, FilledTransaction, Log, Pool, Receipt, Transaction } from "./transactions.js";

/** The name of any method that devnode has. */
export type Method = keyof Results<unknown, Dialect>;

/** The result of a method, given the tuple of its parameters. It is `any` for a method that devnode does not have. */
export type Result<Name, Params = unknown, Compat extends Dialect = "ganache"> = Name extends Method
  ? Results<Params, Compat>[Name]
  : Json;

interface Results<Params, Compat> extends Omit<CheatResults<Compat>, "evm_mine"> {
  web3_clientVersion: string;
  web3_sha3: Hash;
  eth_chainId: Quantity;
  net_version: string;
  net_listening: boolean;
  net_peerCount: Quantity;
  eth_syncing: false;
  eth_protocolVersion: Quantity;
  rpc_modules: Record<string, string>;
  eth_config: Config;
  eth_capabilities: Capabilities;

  eth_blockNumber: Quantity;
  eth_getBlockByNumber: BlockByNumber<At<Params, "0">, At<Params, "1">>;
  eth_getBlockByHash: BlockByHash<At<Params, "1">>;
  eth_getHeaderByNumber: HeaderByNumber<At<Params, "0">>;
  eth_getHeaderByHash: Header | null;
  erigon_getHeaderByNumber: HeaderByNumber<At<Params, "0">>;
  eth_getBlockReceipts: Receipt[] | null;
  eth_getBlockTransactionCountByNumber: Quantity | null;
  eth_getBlockTransactionCountByHash: Quantity | null;
  eth_getUncleCountByBlockNumber: Quantity | null;
  eth_getUncleCountByBlockHash: Quantity | null;
  eth_getUncleByBlockNumberAndIndex: Block<Hash> | null;
  eth_getUncleByBlockHashAndIndex: Block<Hash> | null;
  eth_getTransactionByHash: Transaction | null;
  eth_getTransactionByBlockNumberAndIndex: Transaction | null;
  eth_getTransactionByBlockHashAndIndex: Transaction | null;
  eth_getTransactionBySenderAndNonce: Transaction | null;
  eth_getTransactionReceipt: Receipt | null;
  eth_getRawTransactionByHash: Hex | null;
  eth_getRawTransactionByBlockNumberAndIndex: Hex | null;
  eth_getRawTransactionByBlockHashAndIndex: Hex | null;
  debug_getRawTransaction: Hex | null;
  debug_getRawBlock: Hex;
  debug_getRawHeader: Hex;
  debug_getRawReceipts: Hex[];
  eth_getBlockAccessList: AccountAccesses[] | null;
  debug_getRawBlockAccessList: Hex | null;
  debug_getBadBlocks: [];
  devnode_exportChain: Hex;

  eth_getBalance: Quantity;
  eth_getTransactionCount: Quantity;
  eth_getCode: Hex;
  eth_getStorageAt: Hex;
  eth_getStorageValues: Record<string, Hex[]>;
  eth_getAccount: Account;
  eth_getAccountInfo: AccountInfo;
  eth_getProof: Proof;
  debug_dumpBlock: StateDump;
  debug_accountRange: StateDump;
  debug_getModifiedAccountsByNumber: Address[];
  debug_getModifiedAccountsByHash: Address[];
  debug_codeByHash: Hex | null;
  eth_call: Hex;
  eth_estimateGas: Quantity;
  eth_createAccessList: CreatedAccessList;
  eth_simulateV1: Simulated<At<Params, "0">>[];
  eth_gasPrice: Quantity;
  eth_maxPriorityFeePerGas: Quantity;
  eth_baseFee: Quantity | null;
  eth_blobBaseFee: Quantity | null;
  eth_feeHistory: FeeHistory;

  eth_sendTransaction: Hash;
  personal_sendTransaction: Hash;
  eth_sendRawTransaction: Hash;
  eth_sendUnsignedTransaction: Hash;
  eth_sendTransactionSync: Receipt;
  eth_sendRawTransactionSync: Receipt;
  eth_fillTransaction: FilledTransaction;
  eth_signTransaction: Hex;
  personal_signTransaction: Hex;
  eth_sign: Hex;
  personal_sign: Hex;
  personal_ecRecover: Address;
  eth_signTypedData: Hex;
  eth_signTypedData_v3: Hex;
  eth_signTypedData_v4: Hex;

  eth_accounts: Address[];
  eth_requestAccounts: Address[];
  personal_listAccounts: Address[];
  personal_newAccount: Address;
  personal_importRawKey: Address;
  devnode_importKeystore: Address;
  personal_unlockAccount: boolean;
  personal_lockAccount: boolean;
  evm_addAccount: boolean;
  evm_removeAccount: boolean;

  eth_getLogs: Log[];
  eth_newFilter: Quantity;
  eth_newBlockFilter: Quantity;
  eth_newPendingTransactionFilter: Quantity;
  /** The kind of the items is that of the filter, which its id does not tell. */
  eth_getFilterChanges: (Log | Hash | Transaction)[];
  eth_getFilterLogs: Log[];
  eth_uninstallFilter: boolean;
  eth_subscribe: Quantity;
  eth_unsubscribe: boolean;
  txpool_content: Pool<BySender<Transaction>>;
  txpool_contentFrom: Pool<ByNonce<Transaction>>;
  txpool_inspect: Pool<BySender<string>>;
  txpool_status: Pool<Quantity>;
  eth_pendingTransactions: Transaction[];

  evm_setAccountBalance: true;
  evm_setAccountNonce: true;
  evm_setAccountCode: true;
  evm_setAccountStorageAt: true;
  tenderly_setBalance: CheatResults<Compat>["anvil_setBalance"];
  tenderly_addBalance: CheatResults<Compat>["anvil_addBalance"];
  tenderly_setErc20Balance: CheatResults<Compat>["anvil_setERC20Balance"];
  devnode_restore: boolean;
  devnode_branches: string[];
  devnode_dropBranch: boolean;
  debug_setHead: null;

  evm_mine: Compat extends "hardhat" ? "0" : "0x0";
  miner_stop: true;
  miner_start: true;
  eth_mining: boolean;
  eth_coinbase: Address;
  miner_setEtherbase: true;
  miner_setExtra: true;
  miner_setGasPrice: true;

  debug_traceTransaction: GethTrace<At<Params, "1">, Compat>;
  debug_traceBlockByNumber: TracedTransaction<GethTrace<At<Params, "1">, Compat>>[];
  debug_traceBlockByHash: TracedTransaction<GethTrace<At<Params, "1">, Compat>>[];
  debug_traceBlock: TracedTransaction<GethTrace<At<Params, "1">, Compat>>[];
  debug_traceCall: GethTrace<At<Params, "2">, Compat>;
  debug_storageRangeAt: StorageRange;
  trace_transaction: LocalizedTrace[] | null;
  trace_block: LocalizedTrace[] | null;
  trace_filter: LocalizedTrace[];
  trace_get: LocalizedTrace | null;
  trace_call: TraceResults;
  trace_callMany: TraceResults[];
  trace_rawTransaction: TraceResults;
  trace_replayTransaction: TraceResults;
  trace_replayBlockTransactions: ReplayedTransaction[];
  ots_getApiLevel: number;
  ots_hasCode: boolean;
  ots_getInternalOperations: OtsInternalOperation[];
  ots_traceTransaction: OtsTraceEntry[];
  ots_getTransactionError: Hex;
  ots_getBlockDetails: OtsBlockDetails | null;
  ots_getBlockDetailsByHash: OtsBlockDetails | null;
  ots_getBlockTransactions: OtsBlockTransactions | null;
  ots_getTransactionBySenderAndNonce: Hash | null;
  ots_getContractCreator: OtsContractCreator | null;
  ots_searchTransactionsBefore: OtsSearchPage;
  ots_searchTransactionsAfter: OtsSearchPage;

  devnode_decodeTransaction: DecodedTransaction | null;
  devnode_decodeCall: DecodedTransaction;
  devnode_stackTrace: StackTrace;
  devnode_contractState: ContractState;
  devnode_encodeCall: Hex;
  hardhat_addCompilationResult: true;
  devnode_transactions: CursorPage<ListedTransaction>;
  devnode_events: CursorPage<ListedEvent>;
  devnode_pool: OffsetPage<ListedPoolTransaction>;
  devnode_accounts: OffsetPage<ListedAccount>;
  devnode_privateKey: Hex;

  devnode_debugOpen: DebugRecording;
  devnode_debugSteps: DebugStep[];
  devnode_debugMove: DebugStop;
  devnode_debugState: DebugState;
  devnode_gasProfile: GasProfile;
  devnode_gasReport: GasReport;
  devnode_coverage: Coverage;

  bzz_hive: [];
  bzz_info: [];
  shh_addToGroup: false;
  shh_getFilterChanges: [];
  shh_getMessages: false;
  shh_hasIdentity: false;
  shh_newFilter: false;
  shh_newGroup: Hex;
  shh_newIdentity: Hex;
  shh_post: false;
  shh_uninstallFilter: false;
  shh_version: string;
  db_getHex: Hex;
  db_getString: string;
  db_putHex: false;
  db_putString: false;
  eth_getWork: [];
  eth_submitWork: false;
  eth_hashrate: Quantity;
  eth_submitHashrate: false;
  eth_getCompilers: [];
  hardhat_getStackTraceFailuresCount: number;
}
