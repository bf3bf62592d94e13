//! From options to a running node.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{Chain, Draft, Mining, OnSend, Settings, WallClock, system_clock};
use devnode_rpc::{Node, NodeParts, Observer};
use flate2::bufread::MultiGzDecoder;

use crate::values::Time;
use crate::{Accounts, Options, genesis};

/// Any timestamp in milliseconds after 2001 is above this.
const MILLIS_FROM: u64 = 1_000_000_000_000;
/// A block gas limit raises the gas of calls up to this.
const MOST_USUAL_CALL_GAS: u64 = 1_000_000_000;

/// What the program around the node supplies.
#[derive(Default)]
pub struct Hooks<'a> {
    pub observer: Option<Observer>,
    pub clock: Option<WallClock>,
    pub progress: Option<&'a dyn Fn(Progress)>,
}

/// How far an import has come.
pub struct Progress {
    pub block: u64,
    pub bytes: u64,
    pub total_bytes: u64,
}

pub struct Launched {
    pub node: Arc<Node>,
    pub accounts: Accounts,
}

impl Options {
    pub fn launch(&self, hooks: Hooks<'_>) -> Result<Launched, String> {
        let (clock, accounts) = (hooks.clock.unwrap_or_else(system_clock), Accounts::new(self)?);
        let (wallet, now) = (accounts.wallet(self)?, clock());
        let chain = Chain::new(self.first_draft(&accounts, now, hooks.progress)?, clock);
        let node = Node::new(NodeParts {
            chain,
            wallet,
            dialect: self.dialect.clone(),
            network_id: self.network_id.or(self.dialect.network_id_is_start_time.then(|| now.as_millis() as u64)),
            trace_size: self.trace_size.unwrap_or(1 << 30),
            observer: hooks.observer,
            logging: !self.quiet || self.log_file.is_some(),
        });
        Ok(Launched { node, accounts })
    }

    fn first_draft(
        &self,
        accounts: &Accounts,
        now: Duration,
        progress: Option<&dyn Fn(Progress)>,
    ) -> Result<Draft, String> {
        let time = self.time.map(|time| match time {
            Time::Number(millis) if self.dialect.set_time_takes_millis || millis > MILLIS_FROM => millis / 1000,
            Time::Number(seconds) | Time::Seconds(seconds) => seconds,
        });
        if i64::try_from(self.first_number).is_err() {
            return Err("--chain.number must be under 2^63".into());
        }
        let genesis = match &self.genesis {
            Some(path) => genesis::from_file(self, path)?,
            None => {
                let mut genesis = genesis::own(self, time.unwrap_or(now.as_secs()));
                accounts
                    .keys
                    .iter()
                    .for_each(|&(key, wei)| genesis.state.update(key.address(), |account| account.balance = wei));
                genesis
            }
        };
        let (settings, first_base_fee) = (self.settings(genesis.header.gas_limit), genesis.header.base_fee_per_gas);
        let mut draft = genesis.start(settings, self.mining(), now);
        self.imports.iter().try_for_each(|path| import(&mut draft, path, progress))?;

        // A genesis from a file is kept as it is. Accounts that its chain does not know are funded as by a cheat.
        for &(key, wei) in &accounts.keys {
            if draft.state().account(key.address()).is_none() {
                draft.update_account(key.address(), |account| account.balance = wei);
            }
        }
        time.map(|time| draft.set_time(time)).transpose().map_err(|error| format!("invalid --chain.time: {error}"))?;
        draft.set_timestamp_step(self.timestamp_step);

        let is_own = self.genesis.is_none();
        let repeated = draft
            .head()
            .header
            .base_fee_per_gas
            .filter(|_| self.dialect.repeats_first_base_fee && self.imports.is_empty());
        let coinbase = self.coinbase.map(|account| accounts.address(account)).transpose()?;
        let template = draft.template_mut();
        template.coinbase = coinbase.unwrap_or(if is_own { self.dialect.coinbase } else { template.coinbase });
        template.gas_limit = self.block_gas_limit.unwrap_or(template.gas_limit);
        template.base_fee = self.base_fee.filter(|&fee| Some(fee) != first_base_fee).or(repeated);
        (template.extra_data, template.gas_price) = (self.extra_data.clone(), self.dialect.gas_price);
        Ok(draft)
    }

    fn settings(&self, block_gas_limit: u64) -> Settings {
        let usual = self.dialect.chain.clone();
        let roomy = self.block_gas_limit.unwrap_or(0).min(block_gas_limit).clamp(usual.call_gas, MOST_USUAL_CALL_GAS);
        Settings { call_gas: self.call_gas.unwrap_or(roomy), ..usual }
    }

    fn mining(&self) -> Mining {
        let interval = self.block_time.filter(|time| !time.is_zero());
        let on_send = match interval {
            Some(_) if !self.mixed_mining => OnSend::Wait,
            _ if self.strict_instamine => OnSend::MineAfter,
            _ => OnSend::Mine,
        };
        if self.no_mining { Mining::MANUAL } else { Mining { on_send, interval } }
    }
}

fn import(draft: &mut Draft, path: &Path, progress: Option<&dyn Fn(Progress)>) -> Result<(), String> {
    let failed = |cause: &dyn std::fmt::Display| format!("cannot import {}: {cause}", path.display());
    let file = File::open(path).map_err(|error| failed(&error))?;
    let (total_bytes, mut reader) = (file.metadata().map_or(0, |it| it.len()), BufReader::new(&file));
    let is_gzip = reader.fill_buf().map_err(|error| failed(&error))?.starts_with(&[0x1f, 0x8b]);
    let reader: Box<dyn Read> =
        if is_gzip { Box::new(BufReader::new(MultiGzDecoder::new(reader))) } else { Box::new(reader) };
    let report = |block| {
        if let Some(progress) = progress {
            progress(Progress { block, bytes: (&file).stream_position().unwrap_or(0), total_bytes });
        }
    };
    draft.import(reader, report).map_err(|error| failed(&error))
}
