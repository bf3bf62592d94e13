//! The methods that are allowed under `--no-cheats`.
//!
//! These are the methods that a real node has or has had, and those of devnode's own that only read. A method that is
//! not listed is refused, so a new one cannot change a shared node by oversight.

use std::sync::LazyLock;

use alloy_primitives::map::HashSet;

const STANDARD_METHODS: &str = "
    debug_accountRange debug_codeByHash debug_dumpBlock debug_getBadBlocks debug_getModifiedAccountsByHash
    debug_getModifiedAccountsByNumber debug_getRawBlockAccessList debug_traceBlock
    debug_getRawBlock debug_getRawHeader debug_getRawReceipts debug_getRawTransaction debug_storageRangeAt
    debug_traceBlockByHash debug_traceBlockByNumber debug_traceCall debug_traceTransaction

    devnode_accounts devnode_branches devnode_contractState devnode_decodeCall devnode_decodeTransaction
    devnode_encodeCall devnode_events devnode_exportChain devnode_pool devnode_stackTrace devnode_transactions
    devnode_coverage devnode_debugMove devnode_debugOpen devnode_debugState devnode_debugSteps devnode_gasProfile
    devnode_gasReport

    erigon_getHeaderByNumber

    eth_accounts eth_baseFee eth_blobBaseFee eth_blockNumber eth_call eth_capabilities eth_chainId eth_coinbase
    eth_config eth_createAccessList eth_estimateGas eth_feeHistory eth_fillTransaction eth_gasPrice eth_getAccount
    eth_getAccountInfo eth_getBalance eth_getBlockByHash eth_getBlockByNumber eth_getBlockReceipts
    eth_getBlockTransactionCountByHash eth_getBlockTransactionCountByNumber eth_getCode eth_getCompilers
    eth_getFilterChanges eth_getFilterLogs eth_getHeaderByHash eth_getHeaderByNumber eth_getLogs eth_getProof
    eth_getRawTransactionByBlockHashAndIndex eth_getRawTransactionByBlockNumberAndIndex eth_getRawTransactionByHash
    eth_getStorageAt eth_getStorageValues eth_getTransactionByBlockHashAndIndex
    eth_getTransactionByBlockNumberAndIndex eth_getTransactionByHash eth_getTransactionCount
    eth_getTransactionReceipt eth_getUncleByBlockHashAndIndex eth_getUncleByBlockNumberAndIndex
    eth_getUncleCountByBlockHash eth_getUncleCountByBlockNumber eth_getWork eth_hashrate eth_maxPriorityFeePerGas
    eth_mining eth_newBlockFilter eth_newFilter eth_newPendingTransactionFilter eth_pendingTransactions
    eth_protocolVersion eth_requestAccounts eth_sendRawTransaction eth_sendRawTransactionSync eth_sendTransaction
    eth_sendTransactionSync eth_sign eth_signTransaction eth_signTypedData eth_signTypedData_v3 eth_signTypedData_v4
    eth_getBlockAccessList eth_getTransactionBySenderAndNonce
    eth_simulateV1 eth_submitHashrate eth_submitWork eth_subscribe eth_syncing eth_uninstallFilter eth_unsubscribe

    net_listening net_peerCount net_version

    ots_getApiLevel ots_getBlockDetails ots_getBlockDetailsByHash ots_getBlockTransactions ots_getContractCreator
    ots_getInternalOperations ots_getTransactionBySenderAndNonce ots_getTransactionError ots_hasCode
    ots_searchTransactionsAfter ots_searchTransactionsBefore ots_traceTransaction

    personal_ecRecover personal_listAccounts personal_lockAccount personal_sendTransaction personal_sign
    personal_signTransaction personal_unlockAccount

    rpc_modules

    trace_block trace_call trace_callMany trace_filter trace_get trace_rawTransaction trace_replayBlockTransactions
    trace_replayTransaction trace_transaction

    txpool_content txpool_contentFrom txpool_inspect txpool_status

    web3_clientVersion web3_sha3
";

pub(crate) fn is_standard(method: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| STANDARD_METHODS.split_whitespace().collect());
    NAMES.contains(method)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::METHODS;

    #[test]
    fn every_listed_method_exists_and_only_sends_filters_and_locks_write() {
        for name in STANDARD_METHODS.split_whitespace() {
            let method = METHODS.get(name).unwrap_or_else(|| panic!("{name} is not a method"));
            let may_write = ["_send", "Filter", "subscribe", "lockAccount"].iter().any(|part| name.contains(part));
            assert!(may_write || !method.writes, "{name} changes the node");
        }
    }
}
