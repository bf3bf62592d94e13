//! Fetches a fork's state in few round trips. Code is first run dry: on what is at hand, with a placeholder for each key
//! that is not. All that it missed is then fetched at once, and it runs again. That costs one round trip for each level
//! of reads that depend on each other, and not one for each read.

use std::sync::Arc;

use devnode_state::{CallHint, FetchError, Remote, StateKey};

use crate::Transaction;
use crate::evm::BlockEvm;
use crate::kind::TxInput;

/// After this many dry runs, code is executed normally and fetches any missing keys one by one.
const MAX_DRY_RUNS: usize = 16;
/// The same for a whole block, in which a transaction's keys may depend on the transactions before it.
const MAX_BLOCK_DRY_RUNS: usize = 48;

impl BlockEvm<'_> {
    /// Runs `run` without fetching, and returns its result with the keys that it missed.
    pub(crate) fn dry_run<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> (T, Vec<StateKey>) {
        self.db_mut().begin_dry_run();
        let result = run(self);
        (result, self.db_mut().end_dry_run())
    }

    /// Repeats `run` as a dry run until it misses nothing. If it runs `tx`, upstream may be asked which keys that reads.
    pub(crate) fn with_prefetching<T>(
        &mut self,
        mut tx: Option<&TxInput>,
        run: impl Fn(&mut Self) -> T,
    ) -> Result<T, FetchError> {
        let Some(remote) = self.online_remote() else { return Ok(run(self)) };
        tx.map(|tx| self.state().prefetch(self.accounts_of(tx))).transpose()?;
        for round in 0..MAX_DRY_RUNS {
            let (result, mut missing) = self.dry_run(&run);
            if missing.is_empty() {
                return Ok(result);
            }
            // A call to a contract that is not at hand, or a second round of misses, shows that reads depend on each other.
            let goes_deeper = round > 0 || missing.iter().any(|key| matches!(key, StateKey::Account(_)));
            if let Some(tx) = tx.take_if(|_| goes_deeper) {
                let (to, input) = (tx.kind.into_to(), tx.data.clone());
                let call = CallHint { from: tx.caller, to, value: tx.value, input, state: self.state() };
                missing.extend(remote.prefetch_hints(&call));
            }
            self.state().prefetch(missing)?;
        }
        Ok(run(self))
    }

    /// Fetches what the transactions will read when they run in order, for all of them in the same round trips.
    pub(crate) fn prefetch_block(&self, transactions: &[Arc<Transaction>]) -> Result<(), FetchError> {
        let Some(remote) = self.online_remote() else { return Ok(()) };
        let inputs: Vec<_> = transactions.iter().map(|tx| tx.env(&self.spec)).collect();
        self.state().prefetch(inputs.iter().flat_map(|tx| self.accounts_of(tx)))?;
        // The transactions before the first that misses a key have run exactly, so later rounds begin after them.
        let (mut exact, mut done) = (self.copy(), 0);
        for _ in 0..MAX_BLOCK_DRY_RUNS {
            let mut trial = exact.copy();
            let mut missing = Vec::new();
            for tx in &inputs[done..] {
                let (run, missed) = trial.dry_run(|evm| evm.run_once(tx));
                if let (Ok(run), []) = (run, &missed[..]) {
                    trial.commit(run)?;
                }
                missing.extend(missed);
                if missing.is_empty() {
                    *exact.db_mut() = trial.db().clone();
                    done += 1;
                }
            }
            if missing.is_empty() {
                break;
            }
            remote.prefetch(missing)?;
        }
        Ok(())
    }

    /// An offline fork has no round trips to save, and its cache may lack the keys that only a dry run asks for.
    fn online_remote(&self) -> Option<Arc<Remote>> {
        self.state().remote().filter(|remote| !remote.is_offline()).cloned()
    }

    fn accounts_of(&self, tx: &TxInput) -> impl Iterator<Item = StateKey> + use<> {
        let for_fees = self.rules.protocol.fee_accounts().iter().copied();
        [tx.caller, self.block().beneficiary]
            .into_iter()
            .chain(tx.kind.into_to())
            .chain(for_fees)
            .map(StateKey::Account)
    }
}
