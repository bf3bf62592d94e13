//! Turns the node's activities into log entries.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::U256;
use alloy_primitives::utils::format_ether;
use anstyle::{AnsiColor, Style};
use devnode_chain::{ChainEvent, ChainView};
use devnode_evm::Block;
use devnode_node::{Activity, CallReport};

pub(super) const BOLD: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dimmed();
pub(super) const GOOD: Style = AnsiColor::Green.on_default();
pub(super) const BAD: Style = AnsiColor::Red.on_default();
const NOTE: Style = AnsiColor::Yellow.on_default();

/// The most bytes of a request or an error message that are logged.
const EXCERPT: usize = 2000;

/// One entry of the log. Blocks and calls stay undecoded until the log thread formats them.
pub enum LogEntry {
    Text(String),
    Block(Arc<Block>, Arc<ChainView>),
    Call(Box<CallReport>),
}

impl LogEntry {
    pub fn of(activity: &Activity<'_>, verbose: bool) -> Option<Self> {
        Some(Self::Text(match *activity {
            Activity::Chain(ChainEvent::Mined(block), view) => return Some(Self::Block(block.clone(), view.clone())),
            Activity::Call(report) => return Some(Self::Call(Box::new(report()))),
            Activity::Chain(event, _) => describe(event)?,
            Activity::Request { method, params } => {
                verbose.then(|| format!("{DIM}{} {}{DIM:#}\n", excerpt(method), excerpt(params)))?
            }
            Activity::RefusedRequest { method, reason } => {
                format!("{BAD}{}{BAD:#} {}\n", excerpt(method), excerpt(reason))
            }
            Activity::NonceGap { sender, nonce, next } => format!(
                "{NOTE}{sender} sent nonce {nonce}, but its next is {next}.{NOTE:#} If a wallet remembers a chain from before a \
                 restart, reset it. In MetaMask: Settings > Advanced > Clear activity tab data.\n"
            ),
            Activity::RefusedConnection(reason) => format!("{NOTE}Refused a connection:{NOTE:#} {}\n", excerpt(reason)),
            Activity::RefusedOrigin(origin) => {
                format!(
                    "{NOTE}Refused a page from {0}.{NOTE:#} To let it in, start with --allow-origin {0}\n",
                    excerpt(origin)
                )
            }
        }))
    }
}

fn describe(event: &ChainEvent) -> Option<String> {
    Some(match event {
        ChainEvent::Mined(_)
        | ChainEvent::Pooled { waits: false, .. }
        | ChainEvent::Replaced(_)
        | ChainEvent::Published => return None,
        ChainEvent::Pooled { tx, .. } => {
            format!("{NOTE}Pooled{NOTE:#} {} from {}, nonce {}\n", tx.hash(), tx.sender, tx.nonce())
        }
        ChainEvent::Dropped { tx, cause } => format!("{BAD}Dropped{BAD:#} {}: {cause}\n", tx.hash()),
        ChainEvent::Spanned { first, last } => format!("{BOLD}Blocks {first} to {last}{BOLD:#} {DIM}empty{DIM:#}\n"),
        ChainEvent::Removed(block) => format!("{NOTE}Removed{NOTE:#} block {}\n", block.number()),
        ChainEvent::Reverted { head } => format!("{NOTE}Reverted{NOTE:#} to block {head}\n"),
        ChainEvent::MiningFailed(cause) => format!("{BAD}No block was mined:{BAD:#} {}\n", excerpt(&cause.to_string())),
    })
}

/// Formats an amount of wei as ether, without trailing zeros.
pub fn ether(wei: U256) -> String {
    format_ether(wei).trim_end_matches('0').trim_end_matches('.').into()
}

fn excerpt(text: &str) -> String {
    let end = text.floor_char_boundary(EXCERPT);
    plain(&text[..end]) + if end < text.len() { "…" } else { "" }
}

/// Escapes control characters other than tab, line separators and bidirectional controls, so that text from a user
/// cannot send commands to the terminal, forge a log line or reorder one.
pub fn plain(text: &str) -> String {
    let steers =
        |it: char| (it.is_control() && it != '\t') || matches!(it, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut plain = String::with_capacity(text.len());
    text.chars().for_each(|it| if steers(it) { plain.extend(it.escape_default()) } else { plain.push(it) });
    plain
}
