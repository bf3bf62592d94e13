//! Measures coverage and gas over a run, for a node and all its branches.
//!
//! A thread of its own runs each execution a second time, so requests wait for it only if it falls far behind.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};

use alloy_consensus::Transaction as _;
use devnode_chain::{BlockId, ChainEvent, ChainListener, ChainView};
use devnode_config::ReportOptions;
use devnode_contracts::{ContractIndex, Decoder, Names, Project};
use devnode_evm::Block;
use devnode_profiler::{Counts, Coverage, GasReport, GasSamples};

use crate::hooks::{Replay, replay_of_transactions};

/// Each waiting job keeps a view of the chain alive.
const MAX_WAITING_JOBS: usize = 4096;
const STACK_SIZE: usize = 16 << 20;

pub struct Measurements {
    jobs: SyncSender<Job>,
    measures_coverage: bool,
    measures_gas: bool,
}

type Job = Box<dyn FnOnce(&mut Totals, &Project) + Send>;

#[derive(Default)]
struct Totals {
    counts: Counts,
    gas: GasSamples,
}

impl Measurements {
    /// Returns `None` if the options ask for none.
    pub fn start(options: &ReportOptions, project: Arc<Project>) -> std::io::Result<Option<Arc<Self>>> {
        let (measures_coverage, measures_gas) = (options.coverage.is_some(), options.measures_gas());
        if !measures_coverage && !measures_gas {
            return Ok(None);
        }
        let (jobs, waiting) = mpsc::sync_channel::<Job>(MAX_WAITING_JOBS);
        std::thread::Builder::new().name("devnode-measure".into()).stack_size(STACK_SIZE).spawn(move || {
            let mut totals = Totals::default();
            waiting.iter().for_each(|job| _ = catch_unwind(AssertUnwindSafe(|| job(&mut totals, &project))));
        })?;
        Ok(Some(Arc::new(Self { jobs, measures_coverage, measures_gas })))
    }

    /// It includes all that has run so far.
    pub fn coverage(&self) -> Option<Coverage> {
        self.measures_coverage
            .then(|| self.ask(|totals, project| Coverage::new(&totals.counts, &project.latest_builds())))?
    }

    pub fn gas_report(&self) -> Option<GasReport> {
        self.measures_gas.then(|| self.ask(|totals, _| totals.gas.report()))?
    }

    pub(crate) fn cover(&self, replay: impl FnOnce() -> Replay) {
        if self.measures_coverage {
            let replay = replay();
            self.submit(move |totals, project| {
                let builds = project.builds();
                // What cannot run now did not run the first time either.
                replay(&mut |target| _ = totals.counts.add(target, &builds));
            });
        }
    }

    fn submit(&self, job: impl FnOnce(&mut Totals, &Project) + Send + 'static) {
        _ = self.jobs.send(Box::new(job));
    }

    fn ask<T: Send + 'static>(&self, question: impl FnOnce(&mut Totals, &Project) -> T + Send + 'static) -> Option<T> {
        let (answer, answered) = mpsc::channel();
        self.submit(move |totals, project| _ = answer.send(question(totals, project)));
        answered.recv().ok()
    }
}

impl ChainListener for Measurements {
    fn on_event(&self, event: &ChainEvent, view: &Arc<ChainView>) {
        let ChainEvent::Mined(block) = event else { return };
        if block.transactions.is_empty() {
            return;
        }
        self.cover(|| replay_of_transactions(view, block, 0..block.transactions.len()));
        if self.measures_gas {
            let (view, block) = (view.clone(), block.clone());
            self.submit(move |totals, project| add_gas(&mut totals.gas, &view, &block, &project.builds()));
        }
    }
}

fn add_gas(samples: &mut GasSamples, view: &ChainView, block: &Block, builds: &ContractIndex) {
    let names = Names::default();
    let decoder = Decoder::from_cache(builds, &names, view, block.number());
    for (tx, receipt) in block.transactions.iter().zip(&block.receipts).filter(|(_, receipt)| receipt.failure.is_none())
    {
        let call = decoder.call(tx.to(), tx.input());
        let Some(contract) = call.contract else { continue };
        match tx.created() {
            Some(address) => {
                let state = view.state_at(BlockId::Number(block.number()), Default::default());
                let code = state.ok().and_then(|state| state.code(address).ok());
                samples.add_deployment(contract, code.map_or(0, |code| code.len()), receipt.gas_used);
            }
            None => {
                let has_receive = || {
                    tx.to().is_some_and(|to| decoder.identify(to).contract.is_some_and(|it| it.abi.receive.is_some()))
                };
                let unnamed = if tx.input().is_empty() && has_receive() { "receive" } else { "fallback" };
                samples.add_call(contract, call.signature.unwrap_or(unnamed.into()), receipt.gas_used);
            }
        }
    }
}
