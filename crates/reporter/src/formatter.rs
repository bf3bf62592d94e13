//! Formats blocks and calls for the log, decoded with the contracts' ABIs.

use std::cell::OnceCell;
use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256, Bytes, U256};
use devnode_chain::ChainView;
use devnode_contracts::{ContractIndex, Decoder, StackFrame};
use devnode_evm::trace::TraceTarget;
use devnode_evm::{Block, Failure, console};
use devnode_node::{CallReport, Execution, ExecutionKind, NodeConfig};

use super::entry::{BAD, BOLD, DIM, GOOD, LogEntry, ether, plain};

/// The most frames of a stack trace that are logged. The innermost are kept.
const MAX_FRAMES: usize = 40;

pub(super) struct LogFormatter<'a> {
    pub(super) config: &'a NodeConfig,
    /// They are fetched only for an entry that needs them, because they may still be being read.
    pub(super) builds: OnceCell<Arc<ContractIndex>>,
    pub(super) with_console: bool,
}

impl LogFormatter<'_> {
    /// Formats an entry as complete lines, each ending in a newline.
    pub(super) fn format(&self, entry: LogEntry) -> String {
        match entry {
            LogEntry::Text(text) => text,
            LogEntry::Block(block, view) => self.block(&block, &view),
            LogEntry::Call(report) => self.call(&report),
        }
    }

    fn block(&self, block: &Arc<Block>, view: &Arc<ChainView>) -> String {
        let time = i64::try_from(block.header.timestamp).ok().and_then(|time| jiff::Timestamp::from_second(time).ok());
        let time = time.map_or(block.header.timestamp.to_string(), |time| time.to_string());
        let mut text = format!("{BOLD}Block {}{BOLD:#} {DIM}{time} {}{DIM:#}\n", block.number(), block.hash);

        let decoder = self.decoder(view, block.number());
        let has_failure = block.receipts.iter().any(|receipt| receipt.failure.is_some());
        let mut executor = has_failure.then(|| view.replay(block, 0).ok()).flatten();
        for (index, (tx, receipt)) in block.transactions.iter().zip(&block.receipts).enumerate() {
            let verdict =
                if receipt.failure.is_some() { format!("{BAD}failed{BAD:#}") } else { format!("{GOOD}ok{GOOD:#}") };
            let created = tx
                .created()
                .filter(|_| receipt.failure.is_none())
                .map(|address| format!(" at {address}"))
                .unwrap_or_default();
            text += &format!("  {verdict} {}{created}\n", plain(&decoder.call(tx.to(), tx.input()).text));
            text += &format!(
                "    {DIM}{}, {} gas, {}{DIM:#}\n",
                sender(&decoder, tx.sender, tx.value()),
                receipt.gas_used,
                tx.hash()
            );
            text.extend(
                receipt.logs.iter().map(|log| format!("    {DIM}event{DIM:#} {}\n", plain(&decoder.event(log).text))),
            );
            text += &self.console(&receipt.console);
            text += &failure(
                &decoder,
                receipt.failure.as_deref(),
                executor.as_mut().and_then(|executor| executor.trace_target(block, index)),
            );
            if receipt.failure.is_some() {
                text += &self.link(tx.hash(), view, ExecutionKind::Transaction { block: block.clone(), index });
            }
        }
        text
    }

    fn call(&self, CallReport { method, view, block, now, request, console, failure: failed }: &CallReport) -> String {
        let number = block.and_then(|id| view.number(id).ok()).unwrap_or(view.head().number());
        let decoder = self.decoder(view, number);
        let call_env = block.filter(|_| failed.is_some()).and_then(|id| view.call_env(id, *now).ok());
        let mut call_env = call_env.map(|call_env| call_env.ignoring_base_fee(true).ignoring_funds(true));
        let failure = failure(
            &decoder,
            failed.as_ref(),
            call_env.as_mut().and_then(|call_env| call_env.trace_target(request).ok()),
        );
        let kind = |block| ExecutionKind::Call { request: request.clone().into(), block, now: *now };
        let link = block.filter(|_| failed.is_some()).map(|block| self.link(B256::random(), view, kind(block)));
        let link = link.unwrap_or_default();
        format!(
            "{BOLD}{method}{BOLD:#} {}\n{}{failure}{link}",
            plain(&decoder.call(request.to, &request.input).text),
            self.console(console)
        )
    }

    fn decoder<'d>(&'d self, view: &'d ChainView, number: u64) -> Decoder<'d> {
        Decoder::from_cache(self.builds.get_or_init(|| self.config.project.builds()), &self.config.names, view, number)
    }

    /// The line that links a failure to the debugger, if an explorer is served.
    fn link(&self, id: B256, view: &Arc<ChainView>, kind: ExecutionKind) -> String {
        let url = self.config.failure_links.link(id, Execution { view: view.clone(), kind });
        url.map(|url| format!("    {DIM}debug: {url}{DIM:#}\n")).unwrap_or_default()
    }

    fn console(&self, inputs: &[Bytes]) -> String {
        let messages = inputs.iter().filter(|_| self.with_console).filter_map(|input| console::format(input));
        let lines = |message: String| -> String {
            message.split('\n').map(|line| format!("    {DIM}console.log:{DIM:#} {}\n", plain(line))).collect()
        };
        messages.map(lines).collect()
    }
}

fn sender(decoder: &Decoder<'_>, from: Address, value: U256) -> String {
    let from = plain(&decoder.label(from));
    if value.is_zero() { format!("from {from}") } else { format!("{} ETH from {from}", ether(value)) }
}

/// Formats a failure with its stack trace. `trace_target` is executed even if there is no failure, because the later
/// transactions of its block must run on the state that it leaves.
fn failure(decoder: &Decoder<'_>, failure: Option<&Failure>, trace_target: Option<TraceTarget<'_, '_>>) -> String {
    let frames = trace_target
        .and_then(|trace_target| decoder.stack_trace(trace_target).ok())
        .map(|(trace, _)| trace.frames)
        .unwrap_or_default();
    let Some(failure) = failure else { return String::new() };
    let frame = |StackFrame { address, contract, function, file, line, .. }: &StackFrame| {
        let name = [contract.as_deref(), function.as_deref()].into_iter().flatten().collect::<Vec<_>>().join(".");
        let place = file.as_ref().zip(*line).map_or(address.to_string(), |(file, line)| format!("{file}:{line}"));
        format!("      at {}\n", plain(&if name.is_empty() { place } else { format!("{name} ({place})") }))
    };
    let rest = frames
        .len()
        .checked_sub(MAX_FRAMES + 1)
        .map(|more| format!("      and {} more\n", more + 1))
        .unwrap_or_default();
    format!(
        "    {BAD}{}{BAD:#}\n{}{rest}",
        plain(&decoder.failure(failure).text),
        frames.iter().take(MAX_FRAMES).map(frame).collect::<String>()
    )
}
