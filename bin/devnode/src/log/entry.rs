//! What the log says of each thing that happens.

use alloy_consensus::Transaction as _;
use alloy_primitives::utils::format_ether;
use alloy_primitives::{Bytes, U256};
use anstyle::AnsiColor;
use devnode_chain::Event;
use devnode_evm::{Block, Failure, Reason, Receipt, Transaction, console};
use devnode_rpc::Activity;

const BOLD: anstyle::Style = anstyle::Style::new().bold();
const DIM: anstyle::Style = anstyle::Style::new().dimmed();
const GOOD: anstyle::Style = AnsiColor::Green.on_default();
const BAD: anstyle::Style = AnsiColor::Red.on_default();
const NOTE: anstyle::Style = AnsiColor::Yellow.on_default();

/// How much of a request, or of a revert's bytes, is shown.
const EXCERPT: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) requests: bool,
    pub(super) console: bool,
}

impl Style {
    /// Whole lines, or nothing.
    pub(super) fn describe(self, activity: &Activity<'_>) -> String {
        match *activity {
            Activity::Request { method, params } if self.requests => {
                format!("{DIM}{} {}{DIM:#}\n", excerpt(method), excerpt(params))
            }
            Activity::Request { .. } => String::new(),
            // Clients probe with calls that fail, and a call's own entry tells of that.
            Activity::Refused { method: "eth_call", error } if error.data.is_some() => String::new(),
            Activity::Refused { method, error } => {
                format!("{BAD}{}{BAD:#} {}\n", excerpt(method), excerpt(&error.message))
            }
            Activity::Call { to, console, failure } => {
                let to = to.map_or("a constructor".into(), |to| to.to_string());
                format!(
                    "{BOLD}Call{BOLD:#} to {to}\n{}{}",
                    self.console_lines(console),
                    failure.map(failed).unwrap_or_default()
                )
            }
            Activity::NonceGap { sender, nonce, next } => format!(
                "{NOTE}{sender} sent nonce {nonce}, but its next is {next}.{NOTE:#} If a wallet remembers a chain from before a \
                 restart, reset it. In MetaMask: Settings > Advanced > Clear activity tab data.\n"
            ),
            Activity::RefusedOrigin(origin) => {
                format!(
                    "{NOTE}Refused a page from {0}.{NOTE:#} To let it in, start with --allow-origin {0}\n",
                    excerpt(origin)
                )
            }
            Activity::Chain(event) => self.event(event),
        }
    }

    fn event(self, event: &Event) -> String {
        match event {
            Event::Mined(block) => self.block(block),
            Event::Pooled { tx, waits: true } => {
                format!("{NOTE}Pooled{NOTE:#} {} from {}, nonce {}\n", tx.hash(), tx.sender, tx.nonce())
            }
            Event::Pooled { .. } => String::new(),
            Event::Dropped { tx, cause } => format!("{BAD}Dropped{BAD:#} {}: {cause}\n", tx.hash()),
            Event::Spanned { first, last } => format!("{BOLD}Blocks {first} to {last}{BOLD:#} {DIM}empty{DIM:#}\n"),
            Event::Removed(block) => format!("{NOTE}Removed{NOTE:#} block {}\n", block.number()),
            Event::Stalled(cause) => format!("{BAD}No block was mined:{BAD:#} {}\n", excerpt(&cause.to_string())),
            Event::Reverted { head } => format!("{NOTE}Reverted{NOTE:#} to block {head}\n"),
        }
    }

    fn block(self, block: &Block) -> String {
        let time = i64::try_from(block.header.timestamp).ok().and_then(|time| jiff::Timestamp::from_second(time).ok());
        let time = time.map_or(block.header.timestamp.to_string(), |time| time.to_string());
        let transactions =
            block.transactions.iter().zip(&block.receipts).map(|(tx, receipt)| self.transaction(tx, receipt));
        format!(
            "{BOLD}Block {}{BOLD:#} {DIM}{time} {}{DIM:#}\n{}",
            block.number(),
            block.hash,
            transactions.collect::<String>()
        )
    }

    fn transaction(self, tx: &Transaction, receipt: &Receipt) -> String {
        let verdict =
            if receipt.failure.is_some() { format!("{BAD}failed{BAD:#}") } else { format!("{GOOD}ok{GOOD:#}") };
        let target = match (tx.created(), tx.function_selector()) {
            (Some(contract), _) => format!("creates {contract}"),
            (None, Some(selector)) => format!("calls {selector} of {}", tx.to().unwrap_or_default()),
            (None, None) => format!("to {}", tx.to().unwrap_or_default()),
        };
        let value = if tx.value().is_zero() { String::new() } else { format!(", {} ETH", ether(tx.value())) };
        let (console, failure) =
            (self.console_lines(&receipt.console), receipt.failure.as_deref().map(failed).unwrap_or_default());
        format!(
            "  {verdict} {}\n    {} {target}{value}, {} gas\n{console}{failure}",
            tx.hash(),
            tx.sender,
            receipt.gas_used
        )
    }

    fn console_lines(self, inputs: &[Bytes]) -> String {
        let messages = inputs.iter().filter(|_| self.console).filter_map(|input| console::format(input));
        let lines = |message: String| -> String {
            message.split('\n').map(|line| format!("    {DIM}console.log:{DIM:#} {}\n", plain(line))).collect()
        };
        messages.map(lines).collect()
    }
}

/// Without trailing zeros.
pub(crate) fn ether(wei: U256) -> String {
    format_ether(wei).trim_end_matches('0').trim_end_matches('.').into()
}

fn failed(failure: &Failure) -> String {
    let data = failure.data();
    let bytes = if Reason::of(&data) == Reason::Custom { format!(" with {data}") } else { String::new() };
    format!("    {BAD}{}{BAD:#}\n", excerpt(&format!("{failure}{bytes}")))
}

fn excerpt(text: &str) -> String {
    let end = text.floor_char_boundary(EXCERPT);
    plain(&text[..end]) + if end < text.len() { "…" } else { "" }
}

/// Users' text must not steer the terminal, start a line of its own, or turn the line around.
fn plain(text: &str) -> String {
    let steers =
        |it: char| (it.is_control() && it != '\t') || matches!(it, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut plain = String::with_capacity(text.len());
    text.chars().for_each(|it| if steers(it) { plain.extend(it.escape_default()) } else { plain.push(it) });
    plain
}
