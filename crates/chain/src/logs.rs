//! Log filters, and the index that answers them without visiting every block.

use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::{Address, B256, Log};
use devnode_evm::Block;
use imbl::OrdSet;

use crate::Term;

/// The address and topic criteria of `eth_getLogs`. An empty list matches anything.
#[derive(Clone, Debug, Default)]
pub struct LogFilter {
    pub addresses: Vec<Address>,
    pub topics: Vec<Vec<B256>>,
}

/// Refers to a log by its block, its transaction's index in that block, and its own index in the receipt.
#[derive(Clone)]
pub struct LogRef {
    pub block: Arc<Block>,
    pub transaction: usize,
    pub index: usize,
}

/// A set of `(term, block number)` pairs, where a term is an address or a topic with its position. It covers the
/// recent blocks.
#[derive(Clone, Default)]
pub(crate) struct LogIndex(OrdSet<(u64, u64)>);

impl LogFilter {
    pub fn matches(&self, log: &Log) -> bool {
        (self.addresses.is_empty() || self.addresses.contains(&log.address))
            && self.topics.len() <= log.topics().len()
            && self.topics.iter().zip(log.topics()).all(|(wanted, topic)| wanted.is_empty() || wanted.contains(topic))
    }

    pub fn select<'a>(&'a self, block: &'a Arc<Block>) -> impl Iterator<Item = LogRef> + 'a {
        block.receipts.iter().enumerate().flat_map(move |(transaction, receipt)| {
            let matching = receipt.logs.iter().enumerate().filter(|(_, log)| self.matches(log));
            matching.map(move |(index, _)| LogRef { block: block.clone(), transaction, index })
        })
    }

    /// Returns one list of terms for each criterion, the last topic first. A matching block has a term from each list.
    pub(crate) fn terms(&self) -> Vec<Vec<u64>> {
        let addresses = self.addresses.iter().map(|&address| Term::LogAddress(address).key()).collect();
        let topics = self.topics.iter().enumerate();
        let topics =
            topics.map(|(position, any)| any.iter().map(|&topic| Term::Topic(position, topic).key()).collect());
        let mut lists: Vec<Vec<u64>> = topics.rev().chain([addresses]).filter(|any: &Vec<_>| !any.is_empty()).collect();
        if lists.is_empty() {
            lists.push(vec![Term::AnyLog.key()]);
        }
        lists
    }
}

impl LogIndex {
    pub(crate) fn add(&mut self, block: &Block) {
        terms_of(block).for_each(|term| _ = self.0.insert((term, block.number())));
    }

    pub(crate) fn remove(&mut self, block: &Block) {
        terms_of(block).for_each(|term| _ = self.0.remove(&(term, block.number())));
    }

    /// Finds the first block from `number` to `last` that has a term from each list. This is a leapfrog join: each list
    /// in turn advances to its next block, until all lists are at the same one.
    fn seek(&self, lists: &[Vec<u64>], mut number: u64, last: u64) -> Option<u64> {
        let mut agreeing = 0;
        for any in lists.iter().cycle() {
            let next =
                |&term: &u64| self.0.get_next(&(term, number)).filter(|found| found.0 == term).map(|found| found.1);
            let found = any.iter().filter_map(next).min().filter(|&found| found <= last)?;
            agreeing = if found == number { agreeing + 1 } else { 1 };
            number = found;
            if agreeing == lists.len() {
                break;
            }
        }
        Some(number)
    }

    /// Returns the matching logs in `range`. `block` gives each block that the index points to.
    pub(crate) fn search(
        &self,
        filter: &LogFilter,
        range: RangeInclusive<u64>,
        block: impl Fn(u64) -> Option<Arc<Block>>,
    ) -> Vec<LogRef> {
        let all_terms = filter.terms();
        let mut terms = &all_terms[..];
        let mut from = *range.start();
        let mut logs = Vec::new();
        while let Some(block) = self.seek(terms, from, *range.end()).and_then(&block) {
            let before = logs.len();
            logs.extend(filter.select(&block));
            // The last topic tends to be the rarest term. For as long as it leads to hits, it is searched alone.
            terms = if logs.len() > before { &all_terms[..1] } else { &all_terms };
            from = block.number() + 1;
        }
        logs
    }
}

fn terms_of(block: &Block) -> impl Iterator<Item = u64> {
    let mut terms: Vec<_> = Term::of_logs(block).map(Term::key).collect();
    terms.sort_unstable();
    terms.dedup();
    terms.into_iter()
}
