//! Execution on revm: run a block, call, estimate, simulate and trace.
//!
//! Everything here takes plain inputs (a state, a header, a transaction) and knows nothing of the chain that keeps
//! them. It is internal to devnode, with no stable interface.

mod block;
mod call;
mod collision;
pub mod console;
mod context;
mod custom;
mod database;
mod deadline;
mod estimate;
mod evm;
mod executor;
mod hardfork;
mod invalid;
mod kind;
mod outcome;
mod overrides;
mod precompiles;
mod prefetch;
mod request;
mod schedule;
mod self_destruct;
pub mod simulate;
mod spec;
pub mod system;
pub mod trace;
mod transaction;
mod validate;
mod wide_price;

pub use alloy_eips::eip2930::AccessList;
pub use block::{AccessedAccounts, Block, Body, Receipt};
pub use call::{CallBaseFee, CallEnv, CallError};
pub use context::{BlockHashProvider, ExecutionContext, Runtime};
pub use custom::{CustomPrecompile, PrecompileCall};
pub use deadline::Deadline;
pub use estimate::Precision;
pub use executor::{BlockError, BlockExecutor, ExecutedBlock};
pub use hardfork::Hardfork;
pub use invalid::{ExecutionError, Invalid};
pub use kind::{
    ArbitrumHeader, ChainKind, L1Charge, L1Prices, OpHardfork, PolygonHardfork, Protocol, SystemTx, op_evm_hardfork,
    op_hardfork_with_evm,
};
pub use outcome::{Failure, Halt, Outcome, Reason, panic_meaning};
pub use overrides::{AccountOverride, BlockOverrides, StateOverrides};
pub use request::TransactionRequest;
pub use schedule::{Activation, Rules, Schedule};
pub use spec::ChainSpec;
pub use transaction::{Envelope, Sidecar, Transaction, Unsigned, sidecar_of};
