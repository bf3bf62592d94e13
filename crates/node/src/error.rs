use std::time::Duration;

use alloy_primitives::{Address, B256};
use devnode_chain::ChainError;
use devnode_contracts::HistoryError;
use devnode_evm::simulate::SimulateError;
use devnode_evm::trace::TraceError;
use devnode_evm::{CallError, ExecutionError, Hardfork, Invalid};
use devnode_state::FetchError;
use devnode_wallet::WalletError;

use crate::failure::ExecutionFailure;

pub(crate) type Result<T, E = NodeError> = std::result::Result<T, E>;

/// An error of a node operation. Messages are geth's where it has the same error. A dialect may reword them.
#[derive(Debug, thiserror::Error)]
pub enum NodeError {
    /// The request is well formed, but this chain has no right answer to it.
    #[error("{0}")]
    Unanswerable(String),
    #[error(transparent)]
    Chain(#[from] ChainError),
    #[error(transparent)]
    Wallet(#[from] WalletError),
    #[error(transparent)]
    Trace(Box<TraceError>),
    #[error(transparent)]
    Simulate(Box<SimulateError>),
    #[error(transparent)]
    History(Box<HistoryError>),
    #[cfg(feature = "fork")]
    #[error(transparent)]
    Fork(#[from] devnode_fork::ForkError),
    #[cfg(feature = "database")]
    #[error("the state {0}")]
    Dump(Box<devnode_store::DumpError>),
    /// The chain that a reset would start could not be made.
    #[error(transparent)]
    Restart(Box<dyn std::error::Error + Send + Sync>),

    #[error("{0}")]
    Failed(Box<ExecutionFailure>),
    #[error("a mined transaction failed")]
    MinedFailures(Vec<ExecutionFailure>),
    #[error("both gasPrice and (maxFeePerGas or maxPriorityFeePerGas) specified")]
    ConflictingFeeFields,
    #[error("missing \"from\": a transaction needs a sender")]
    NoSender,
    #[error("blobVersionedHashes are not the hashes of blobs")]
    BlobHashMismatch,
    /// A legacy transaction has its chain id in the `v` of its signature.
    #[error("{}", Invalid::ChainId { have: *.have, want: *.want })]
    ChainIdInSignature { have: u64, want: u64 },
    #[error("the transaction is in the pool, but was not mined within {} ms", .timeout.as_millis())]
    NotMinedInTime { hash: B256, timeout: Duration },
    #[error("the transaction is in the pool, but the node stopped before it was mined")]
    NotMinedBeforeStop(B256),

    #[error(transparent)]
    CannotSign(WalletError),
    #[error("no key for given address or file")]
    NoKeyToUnlock,
    /// Old tutorials unlock `eth_coinbase`, which used to be the first account.
    #[error(
        "no key for given address or file: it is the coinbase, and --miner.coinbase 0 makes that the first account"
    )]
    NoKeyForCoinbase,
    #[error("could not decrypt key with given password: this account's is empty")]
    PassphraseIsEmpty,
    #[error("keys are shown only on a node that listens on loopback alone, and only to local pages")]
    KeysNotShown,
    #[error("only the keys of the accounts that the node started with are shown")]
    NotAnInitialAccount,

    #[error("transaction not found: {0}")]
    UnknownTransaction(B256),
    #[error("transaction index {index} is out of range for block {block}")]
    IndexOutOfRange { index: usize, block: B256 },
    #[error("account {0:#x} doesn't exist")]
    UnknownAccount(Address),
    #[error("genesis is not traceable")]
    GenesisNotTraceable,
    #[error("filter not found")]
    UnknownFilter,
    #[error("invalid block range params: fromBlock {from} is after toBlock {to}")]
    InvertedRange { from: u64, to: u64 },
    #[error("block range extends beyond current head block: {to} is after {latest}")]
    RangePastHead { to: u64, latest: u64 },

    #[error("extra exceeds max length. {0} > 32")]
    ExtraData(usize),
    #[error("New nonce ({new}) must not be smaller than the existing nonce ({old})")]
    LowerNonce { new: u64, old: u64 },
    #[error("Block gas limit must be greater than 0")]
    ZeroGasLimit,
    /// The RPC layer puts the method's name before this message.
    #[error("needs {first} or later, and this is {current}")]
    NeedsHardfork { first: Hardfork, current: Hardfork },
    /// The RPC layer puts the method's name before this message.
    #[error("is not supported when EIP-1559 is active: set the base fee")]
    NotAfterLondon,
    #[error("a transaction is for new block {offset}, counted from 0, but the depth is {depth}")]
    ReorgOffset { offset: u64, depth: u64 },
    #[error("found no storage slot that decides this value of the token at {0:#x}")]
    NoTokenSlot(Address),

    #[error("the chain is not a fork: start one with anvil_reset")]
    NotAFork,
    #[error("this build cannot fork: turn on devnode's cargo feature \"fork\"")]
    ForksNotBuilt,
    #[error("this node listens beyond loopback, so it takes no URL over RPC: start it with --fork.allowRpcUrls")]
    UrlNotAllowed,
    #[error("there are no branches under --no-cheats")]
    BranchesAreOff,
    #[error("a branch's name has 1 to {max_length} letters, digits, dots, dashes and underscores")]
    BranchName { max_length: usize },
    #[error("the node has its limit of {0} branches: drop one with devnode_dropBranch, or raise --limits.branches")]
    TooManyBranches(usize),
    #[error("{what} would pass the limit of {limit}: raise --limits.{flag}")]
    Limit { what: &'static str, limit: usize, flag: &'static str },
}

macro_rules! from_chain_error {
    ($($source:ty),*) => {$(
        impl From<$source> for NodeError {
            fn from(error: $source) -> Self {
                Self::Chain(error.into())
            }
        }
    )*};
}

from_chain_error!(Invalid, CallError, ExecutionError, FetchError);

/// The large errors are boxed, so that every `Result` of this crate stays small.
macro_rules! from_boxed {
    ($($variant:ident($source:ty)),*) => {$(
        impl From<$source> for NodeError {
            fn from(error: $source) -> Self {
                Self::$variant(Box::new(error))
            }
        }
    )*};
}

from_boxed!(Failed(ExecutionFailure), History(HistoryError), Simulate(SimulateError), Trace(TraceError));
#[cfg(feature = "database")]
from_boxed!(Dump(devnode_store::DumpError));
