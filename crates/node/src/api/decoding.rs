//! Decodes transactions, calls and storage with the ABIs and storage layouts of the project's artifacts.

use alloy_consensus::Transaction as _;
use alloy_primitives::map::HashSet;
use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_rpc_types_trace::geth::CallFrame;
use alloy_rpc_types_trace::parity::{Delta, StateDiff, TraceType};
use devnode_chain::{BlockId, TransactionSource};
use devnode_contracts::{
    DecodedCall, DecodedError, DecodedEvent, DecodedValue, Decoder, Identity, Preimages, StackFrame, Variable,
};
use devnode_evm::trace::{TraceError, TraceTarget};
use devnode_evm::{Failure, Halt, TransactionRequest, console};

use crate::api::calls::Overrides;
use crate::api::sources::SourceApi;
use crate::api::traces::{CallPosition, TraceApi};
use crate::error::{NodeError, Result};
use crate::executions::{Execution, ExecutionKind};
use crate::node::Node;

pub struct DecodeApi<'a>(pub(crate) TraceApi<'a>);

/// The decoded effects of a transaction or a call.
pub struct Explanation {
    pub call: DecodedCall,
    /// It is `None` for a transaction that is still in the pool, and the fields below are then empty too.
    pub trace: Option<DecodedFrame>,
    pub error: Option<DecodedError>,
    pub events: Vec<DecodedEvent>,
    pub console: Vec<String>,
    pub balance_changes: Vec<BalanceChange>,
    pub storage_changes: Vec<StorageChange>,
}

pub struct DecodedFrame {
    /// Such as `CALL` or `CREATE2`.
    pub kind: String,
    pub from: Address,
    pub to: Option<Address>,
    pub value: U256,
    pub gas_used: u64,
    pub input: Bytes,
    pub output: Bytes,
    pub call: DecodedCall,
    pub returns: Option<Vec<DecodedValue>>,
    pub error: Option<DecodedError>,
    pub calls: Vec<DecodedFrame>,
}

pub struct BalanceChange {
    pub address: Address,
    pub name: Option<String>,
    pub before: U256,
    pub after: U256,
}

pub struct StorageChange {
    pub address: Address,
    pub name: Option<String>,
    pub slot: B256,
    /// The state variables in the slot, if the contract's storage layout is known.
    pub variable: Option<String>,
    pub before: B256,
    pub after: B256,
}

/// The transaction or call to execute. It is executed once for each tracer.
#[derive(Clone, Copy)]
enum Run<'r> {
    Transaction(B256),
    Call(&'r TransactionRequest, BlockId),
}

impl<'a> DecodeApi<'a> {
    pub fn new(node: &'a Node) -> Self {
        Self(TraceApi::new(node))
    }

    /// Returns `None` for an unknown transaction.
    pub fn transaction(&self, hash: B256) -> Result<Option<Explanation>> {
        if let Some(TransactionSource::Pooled(tx)) = self.0.view.transaction(hash)? {
            let call = self.with_decoder(self.0.view.head().number(), |decoder| decoder.call(tx.to(), tx.input()))?;
            return Ok(Some(Explanation {
                call,
                trace: None,
                error: None,
                events: Vec::new(),
                console: Vec::new(),
                balance_changes: Vec::new(),
                storage_changes: Vec::new(),
            }));
        }
        let Some((block, index)) = self.0.find_transaction(hash)? else { return Ok(None) };
        self.learn_sources(ExecutionKind::Transaction { block: block.clone(), index })?;
        self.explain(Run::Transaction(hash), block.number()).map(Some)
    }

    pub fn call(&self, request: &TransactionRequest, id: BlockId) -> Result<Explanation> {
        self.learn_sources(ExecutionKind::Call { request: request.clone().into(), block: id, now: self.0.now })?;
        self.explain(Run::Call(request, id), self.0.view.number(id)?)
    }

    /// Returns a mined transaction's error, if it failed, and the frames of source code that led to it.
    pub fn stack_trace(&self, hash: B256) -> Result<(Option<DecodedError>, Vec<StackFrame>)> {
        let (block, index) = self.0.mined_transaction(hash)?;
        self.learn_sources(ExecutionKind::Transaction { block: block.clone(), index })?;
        self.with_decoder(block.number(), |decoder| {
            let (trace, outcome) = self.trace(Run::Transaction(hash), |target| decoder.stack_trace(target))?;
            Ok((outcome.result.err().map(|failure| decoder.failure(&failure)), trace.frames))
        })?
    }

    /// Returns which contract is at an address, and its state variables if its storage layout is known.
    pub fn contract_state(&self, address: Address, id: BlockId) -> Result<(Identity, Option<Vec<Variable>>)> {
        let view = &self.0.view;
        let number = view.block(if id == BlockId::Pending { BlockId::Latest } else { id }, self.0.now)?.number();
        self.with_decoder(number, |decoder| {
            let identity = decoder.identify(address);
            if !identity.contract.as_ref().is_some_and(|contract| contract.has_layout()) {
                return Ok((identity, None));
            }
            let preimages = Preimages::of_history(view, address, number)?;
            Ok((identity, decoder.variables(address, &preimages).map(|(variables, _)| variables)))
        })?
    }

    /// Decodes with the latest builds, and with the contracts as they are after block `number`.
    pub(crate) fn with_decoder<T>(&self, number: u64, decode: impl FnOnce(&Decoder<'_>) -> T) -> Result<T> {
        let config = self.0.node.config();
        Ok(Decoder::from_cache(&config.project.latest_builds(), &config.names, &self.0.view, number).run(decode)?)
    }

    fn learn_sources(&self, kind: ExecutionKind) -> Result<()> {
        SourceApi(self.0.node).fetch_missing(&Execution { view: self.0.view.clone(), kind })
    }

    fn trace<T>(&self, run: Run<'_>, trace: impl FnOnce(TraceTarget<'_, '_>) -> Result<T, TraceError>) -> Result<T> {
        let trace = |target: TraceTarget<'_, '_>| trace(target).map_err(NodeError::from);
        match run {
            Run::Transaction(hash) => self.0.transaction(hash, trace),
            Run::Call(request, block) => {
                self.0.call(request, CallPosition { block, index: None }, &Overrides::default(), trace)
            }
        }
    }

    fn explain(&self, run: Run<'_>, number: u64) -> Result<Explanation> {
        let limit = self.0.node.options().limits.reply_size;
        let mut preimages = Preimages::default();
        let outcome = self.trace(run, |target| target.inspect_frames(&mut preimages))?;
        let top = self.trace(run, |target| target.call_frames(limit))?;
        let diff = self.trace(run, |target| target.parity(&HashSet::from_iter([TraceType::StateDiff]), limit))?;
        let diff = diff.state_diff.unwrap_or_default();

        self.with_decoder(number, |decoder| {
            let trace = decode_frame(decoder, top);
            Explanation {
                call: trace.call.clone(),
                trace: Some(trace),
                error: outcome.result.err().map(|failure| decoder.failure(&failure)),
                events: outcome.logs.iter().map(|log| decoder.event(log)).collect(),
                console: outcome.console.iter().filter_map(|input| console::format(input)).collect(),
                balance_changes: balance_changes(decoder, &diff),
                storage_changes: storage_changes(decoder, &diff, &preimages),
            }
        })
    }
}

fn balance_changes(decoder: &Decoder<'_>, diff: &StateDiff) -> Vec<BalanceChange> {
    let changes = diff.iter().filter_map(|(&address, account)| {
        let (before, after) = before_and_after(&account.balance)?;
        Some(BalanceChange { address, name: decoder.name(address), before, after })
    });
    changes.collect()
}

fn storage_changes(decoder: &Decoder<'_>, diff: &StateDiff, preimages: &Preimages) -> Vec<StorageChange> {
    let mut changes = Vec::new();
    for (&address, account) in diff.iter().filter(|(_, account)| !account.storage.is_empty()) {
        let name = decoder.name(address);
        let paths = decoder.variables(address, preimages).map(|(_, paths)| paths);
        for (&slot, delta) in &account.storage {
            let Some((before, after)) = before_and_after(delta) else { continue };
            let variable = paths.as_ref().and_then(|paths| Some(paths.get(&U256::from_be_bytes(slot.0))?.join(", ")));
            changes.push(StorageChange { address, name: name.clone(), slot, variable, before, after });
        }
    }
    changes
}

/// Returns `None` if the value stayed the same.
fn before_and_after<T: Copy + Default + PartialEq>(delta: &Delta<T>) -> Option<(T, T)> {
    let (before, after) = match delta {
        Delta::Unchanged => return None,
        Delta::Added(after) => (T::default(), *after),
        Delta::Removed(before) => (*before, T::default()),
        Delta::Changed(change) => (change.from, change.to),
    };
    (before != after).then_some((before, after))
}

fn decode_frame(decoder: &Decoder<'_>, frame: CallFrame) -> DecodedFrame {
    let call = decoder.call(frame.to.filter(|_| !frame.typ.starts_with("CREATE")), &frame.input);
    let output = frame.output.unwrap_or_default();
    let failure = frame.error.as_deref().map(|words| match words {
        "execution reverted" => Failure::Revert(output.clone()),
        words => Failure::Halt(Halt::from_message(words)),
    });
    let calls = frame.calls.into_iter().filter(|inner| inner.to != Some(console::ADDRESS));
    DecodedFrame {
        returns: decoder.returned(&call, &output).filter(|_| failure.is_none()),
        error: failure.map(|failure| decoder.failure(&failure)),
        calls: calls.map(|inner| decode_frame(decoder, inner)).collect(),
        kind: frame.typ,
        from: frame.from,
        to: frame.to,
        value: frame.value.unwrap_or_default(),
        gas_used: frame.gas_used.saturating_to(),
        input: frame.input,
        output,
        call,
    }
}
