//! The reasons for which a transaction is invalid. Messages start with geth's wording, because clients match on it.

use alloy_primitives::{Address, U256};
use devnode_state::FetchError;
use revm::context::TxEnv;
use revm::context::result::InvalidTransaction as Revm;

use crate::Hardfork;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Invalid {
    #[error("nonce too low: {sender:#x} is at {next}, the transaction has {nonce}")]
    NonceTooLow { sender: Address, next: u64, nonce: u64 },
    #[error("nonce too high: {sender:#x} is at {next}, the transaction has {nonce}")]
    NonceTooHigh { sender: Address, next: u64, nonce: u64 },
    #[error("nonce has max value: {0:#x} cannot send with nonce 2^64 - 1")]
    NonceMax(Address),
    #[error("insufficient funds for gas * price + value: address {sender:#x} have {have} want {want}")]
    InsufficientFunds { sender: Address, have: U256, want: U256 },
    #[error("intrinsic gas too low: have {have}, want {want}")]
    IntrinsicGas { have: u64, want: u64 },
    #[error("insufficient gas for floor data gas cost: have {have}, want {want}")]
    FloorGas { have: u64, want: u64 },
    #[error("exceeds block gas limit: the transaction has {gas} gas, the block has room for {limit}")]
    BlockGasLimit { gas: u64, limit: u64 },
    #[error("transaction gas limit too high (cap: {cap}, tx: {gas}): EIP-7825 caps it from Osaka on")]
    GasCap { gas: u64, cap: u64 },
    #[error("max fee per gas less than block base fee: maxFeePerGas: {fee_cap}, baseFee: {base_fee}")]
    FeeCapTooLow { fee_cap: u128, base_fee: u64 },
    #[error(
        "max priority fee per gas higher than max fee per gas: maxPriorityFeePerGas: {tip}, maxFeePerGas: {fee_cap}"
    )]
    TipAboveFeeCap { tip: u128, fee_cap: u128 },
    #[error("max fee per blob gas less than block blob gas fee: maxFeePerBlobGas: {fee_cap}, blobBaseFee: {blob_fee}")]
    BlobFeeCapTooLow { fee_cap: u128, blob_fee: u128 },
    #[error("transaction underpriced: its gas price is {price}, below the minimum of {minimum}")]
    BelowMinGasPrice { price: u128, minimum: u128 },
    #[error("missing sidecar: a blob transaction is sent with its blobs")]
    MissingSidecar,
    #[error("too many blobs: the transaction has {count}, there is room for {limit}")]
    TooManyBlobs { count: u64, limit: u64 },
    #[error("max initcode size exceeded: code size {size}, limit {limit}")]
    InitCodeSize { size: usize, limit: usize },
    #[error("invalid chain id for signer: have {have} want {want}")]
    ChainId { have: u64, want: u64 },
    #[error("invalid transaction v, r, s values")]
    Signature,
    #[error("transaction type not supported: type {ty} does not exist on {hardfork}")]
    Type { ty: u8, hardfork: Hardfork },
    #[error("execution aborted (timeout = {0:?}): raise --limits.callTime")]
    Timeout(std::time::Duration),
    #[error("the transaction's data counts as {footprint} gas (its DA footprint), and the block has room for {room}")]
    DaFootprint { footprint: u64, room: u64 },
    #[error("{0}")]
    Other(String),
}

/// An error that prevents execution from producing an outcome. A revert or a halt is an outcome, not an error.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ExecutionError {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(transparent)]
    Fetch(#[from] FetchError),
}

/// The transaction and block values that [`Invalid::from_revm`] puts into error messages.
pub(crate) struct ValidationContext<'a> {
    pub(crate) tx: &'a TxEnv,
    pub(crate) hardfork: Hardfork,
    pub(crate) chain_id: u64,
    pub(crate) base_fee: u64,
    pub(crate) gas_limit: u64,
    pub(crate) init_code_limit: usize,
    pub(crate) balance: U256,
}

impl Invalid {
    pub(crate) fn from_revm(error: Revm, at: &ValidationContext<'_>) -> Self {
        let tx = at.tx;
        let sender = at.tx.caller;
        match error {
            Revm::NonceTooLow { tx: nonce, state } => Self::NonceTooLow { sender, next: state, nonce },
            Revm::NonceTooHigh { tx: nonce, state } => Self::NonceTooHigh { sender, next: state, nonce },
            Revm::NonceOverflowInTransaction => Self::NonceMax(sender),
            Revm::LackOfFundForMaxFee { fee, balance } => {
                Self::InsufficientFunds { sender, have: *balance, want: *fee }
            }
            Revm::OverflowPaymentInTransaction => Self::InsufficientFunds { sender, have: at.balance, want: U256::MAX },
            Revm::CallGasCostMoreThanGasLimit { initial_gas, gas_limit } => {
                Self::IntrinsicGas { have: gas_limit, want: initial_gas }
            }
            Revm::GasFloorMoreThanGasLimit { gas_floor, gas_limit } => {
                Self::FloorGas { have: gas_limit, want: gas_floor }
            }
            Revm::CallerGasLimitMoreThanBlock => Self::BlockGasLimit { gas: tx.gas_limit, limit: at.gas_limit },
            Revm::TxGasLimitGreaterThanCap { gas_limit, cap } => Self::GasCap { gas: gas_limit, cap },
            Revm::GasPriceLessThanBasefee => Self::FeeCapTooLow { fee_cap: tx.gas_price, base_fee: at.base_fee },
            Revm::PriorityFeeGreaterThanMaxFee => {
                Self::TipAboveFeeCap { tip: tx.gas_priority_fee.unwrap_or(0), fee_cap: tx.gas_price }
            }
            Revm::BlobGasPriceGreaterThanMax { block_blob_gas_price, tx_max_fee_per_blob_gas } => {
                Self::BlobFeeCapTooLow { fee_cap: tx_max_fee_per_blob_gas, blob_fee: block_blob_gas_price }
            }
            Revm::TooManyBlobs { max, have } => Self::TooManyBlobs { count: have as u64, limit: max as u64 },
            Revm::CreateInitCodeSizeLimit => Self::InitCodeSize { size: tx.data.len(), limit: at.init_code_limit },
            Revm::InvalidChainId => Self::ChainId { have: tx.chain_id.unwrap_or(0), want: at.chain_id },
            Revm::Eip2930NotSupported
            | Revm::Eip1559NotSupported
            | Revm::Eip4844NotSupported
            | Revm::Eip7702NotSupported => Self::Type { ty: tx.tx_type, hardfork: at.hardfork },
            Revm::EmptyBlobs => Self::Other("blob transaction missing blob hashes".into()),
            Revm::EmptyAuthorizationList => Self::Other("EIP-7702 transaction with empty auth list".into()),
            other => Self::Other(other.to_string()),
        }
    }
}
