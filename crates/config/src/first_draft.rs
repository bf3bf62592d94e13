//! A new chain as the options describe it: from a genesis, or as a fork.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{ChainWriter, Mining, MiningMode, Settings, Upstream};
use devnode_evm::system;
use devnode_rpc::params::in_seconds;
use devnode_state::{StateKey, take_failure};
use flate2::bufread::MultiGzDecoder;

use crate::values::Time;
use crate::{Accounts, Options, genesis};

/// A block gas limit raises the gas of calls up to this.
const MOST_USUAL_CALL_GAS: u64 = 1_000_000_000;

/// How far an import has come.
pub struct Progress {
    pub block: u64,
    pub bytes: u64,
    pub total_bytes: u64,
}

pub(crate) type Reporter<'a> = Option<&'a dyn Fn(Progress)>;

impl Options {
    pub(crate) fn first_draft(
        &self,
        fork: Option<Arc<dyn Upstream>>,
        accounts: &Accounts,
        now: Duration,
        report: Reporter<'_>,
    ) -> Result<ChainWriter, String> {
        let time = self.time.map(|time| match time {
            Time::Number(timestamp) => in_seconds(timestamp, self.dialect.set_time_takes_millis),
            Time::Seconds(seconds) => seconds,
        });
        let is_fork = fork.is_some();
        let mut draft = match fork {
            Some(fork) => self.forked(fork, accounts, now)?,
            None => self.unforked(accounts, time.unwrap_or(now.as_secs()), now)?,
        };
        self.apply(&mut draft, accounts, report)?;

        let goes_on = is_fork && !self.dialect.forks_begin_with_a_block;
        let time = time.or(goes_on.then(|| draft.head().header.timestamp));
        time.map(|time| draft.set_time(time)).transpose().map_err(|error| format!("invalid --chain.time: {error}"))?;
        let (is_own, head_fee) =
            (self.genesis.is_none() && !is_fork && self.imports.is_empty(), draft.head().header.base_fee_per_gas);
        draft.template_mut().base_fee =
            if is_own { head_fee.filter(|_| self.dialect.repeats_first_base_fee) } else { self.base_fee };
        if is_fork && !goes_on {
            draft.mine();
        }
        take_failure().map_or(Ok(draft), Err)
    }

    fn unforked(&self, accounts: &Accounts, time: u64, now: Duration) -> Result<ChainWriter, String> {
        if let Some(path) = &self.genesis {
            return Ok(genesis::from_file(self, path)?.start(self.settings(), self.mining(), now));
        }
        if i64::try_from(self.first_number).is_err() {
            return Err("--chain.number must be under 2^63".into());
        }
        let mut genesis = genesis::own(self, time);
        accounts
            .keys
            .iter()
            .for_each(|&(key, wei)| genesis.state.update(key.address(), |account| account.balance = wei));
        let mut draft = genesis.start(self.settings(), self.mining(), now);
        draft.template_mut().coinbase = self.dialect.coinbase;
        Ok(draft)
    }

    fn forked(&self, fork: Arc<dyn Upstream>, accounts: &Accounts, now: Duration) -> Result<ChainWriter, String> {
        if self.genesis.is_some() || !self.imports.is_empty() {
            return Err("a fork cannot go with --init or --import".into());
        }
        let chain_id = if self.dialect.forks_keep_the_chain_id { fork.point().chain_id } else { self.dialect.chain_id };
        let draft = ChainWriter::fork(fork, genesis::own_spec(self, chain_id), self.settings(), self.mining(), now);
        let mut draft = draft.ok_or_else(|| take_failure().unwrap_or_default())?;
        let template = draft.template_mut();
        (template.coinbase, template.gas_limit) = (self.dialect.coinbase, self.dialect.block_gas_limit);

        let own = accounts.keys.iter().map(|(key, _)| key.address());
        let needed = own
            .chain(system::contracts(draft.hardfork()).map(|contract| contract.address))
            .chain([self.dialect.coinbase]);
        draft.state().remote().map(|remote| remote.prefetch(needed.map(StateKey::Account)));
        for &(key, wei) in &accounts.keys {
            draft.update_account(key.address(), |account| {
                account.balance = wei;
                // These keys are public, and upstream someone has delegated them (EIP-7702) to a contract that takes their ether.
                if account.code.as_ref().is_some_and(|code| code.bytecode.is_eip7702()) {
                    account.code = None;
                }
            });
        }
        Ok(draft)
    }

    /// What the options say of any chain, new or stored.
    pub(crate) fn apply(
        &self,
        draft: &mut ChainWriter,
        accounts: &Accounts,
        report: Reporter<'_>,
    ) -> Result<(), String> {
        let spec = draft.spec_mut();
        spec.code_size_limit = self.code_size.or(spec.code_size_limit);
        spec.init_code_size_limit = self.init_code_size.or(spec.init_code_size_limit);
        self.imports.iter().try_for_each(|path| import(draft, path, report))?;

        // Accounts that the chain does not know are funded as by a cheat, so that its blocks stay as they are.
        for &(key, wei) in accounts.keys.iter().filter(|(_, wei)| !wei.is_zero()) {
            if draft.state().account(key.address()).is_none() {
                draft.update_account(key.address(), |account| account.balance = wei);
            }
        }
        self.timestamp_step.map(|step| draft.set_timestamp_step(Some(step)));
        let (coinbase, template) =
            (self.coinbase.map(|account| accounts.address(account)).transpose()?, draft.template_mut());
        template.coinbase = coinbase.unwrap_or(template.coinbase);
        template.gas_limit = self.block_gas_limit.unwrap_or(template.gas_limit);
        template.gas_price = self.dialect.gas_price.or(template.gas_price);
        if !self.extra_data.is_empty() {
            template.extra_data = self.extra_data.clone();
        }
        take_failure().map_or(Ok(()), Err)
    }

    pub(crate) fn settings(&self) -> Settings {
        let usual = self.dialect.chain.clone();
        let roomy = self.block_gas_limit.unwrap_or(0).clamp(usual.call_gas, MOST_USUAL_CALL_GAS);
        Settings { call_gas: self.call_gas.unwrap_or(roomy), ..usual }
    }

    pub(crate) fn mining(&self) -> Mining {
        let interval = self.block_time.filter(|time| !time.is_zero());
        let mode = match interval {
            Some(_) if !self.mixed_mining => MiningMode::Wait,
            _ if self.strict_instamine => MiningMode::MineAfter,
            _ => MiningMode::Mine,
        };
        if self.no_mining { Mining::MANUAL } else { Mining { mode, interval } }
    }
}

fn import(draft: &mut ChainWriter, path: &Path, report: Reporter<'_>) -> Result<(), String> {
    let failed = |cause: &dyn std::fmt::Display| format!("cannot import {}: {cause}", path.display());
    let file = File::open(path).map_err(|error| failed(&error))?;
    let (total_bytes, mut reader) = (file.metadata().map_or(0, |it| it.len()), BufReader::new(&file));
    let is_gzip = reader.fill_buf().map_err(|error| failed(&error))?.starts_with(&[0x1f, 0x8b]);
    let reader: Box<dyn Read> =
        if is_gzip { Box::new(BufReader::new(MultiGzDecoder::new(reader))) } else { Box::new(reader) };
    let progress = |block| {
        if let Some(report) = report {
            report(Progress { block, bytes: (&file).stream_position().unwrap_or(0), total_bytes });
        }
    };
    draft.import(reader, progress).map_err(|error| failed(&error))
}
