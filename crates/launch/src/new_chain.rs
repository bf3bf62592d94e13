//! A new chain as the options describe it: from a genesis, or as a fork.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use alloy_consensus::Header;
use alloy_primitives::U256;
use devnode_chain::{
    CallGasRule, ChainWriter, MAX_CALL_GAS, Mining, MiningMode, Settings, Upstream, import_blocks, start_fork,
};
use devnode_config::{Options, Time, in_seconds};
use devnode_evm::{ChainSpec, system};
use devnode_node::ChainFactory;
use devnode_state::StateKey;
use flate2::bufread::MultiGzDecoder;

use crate::accounts::Accounts;
use crate::error::LaunchError;
use crate::{genesis, rules};

pub struct ImportProgress {
    pub block: u64,
    pub bytes: u64,
    pub total_bytes: u64,
}

pub(crate) type ProgressHook<'a> = Option<&'a dyn Fn(ImportProgress)>;

/// Makes the chain that a node starts with, and the one of each reset.
pub(crate) struct ChainRecipe {
    pub(crate) options: Options,
    pub(crate) accounts: Accounts,
    /// The chain that is not a fork is made only once, as it may take a long import.
    unforked: OnceLock<ChainWriter>,
    /// The rules that a stored chain began with. They hold for its resets too, as its flags need not be given again.
    pub(crate) stored_spec: OnceLock<ChainSpec>,
}

impl ChainRecipe {
    pub(crate) fn new(options: Options, accounts: Accounts) -> Self {
        Self { options, accounts, unforked: OnceLock::new(), stored_spec: OnceLock::new() }
    }

    pub(crate) fn make(
        &self,
        upstream: Option<Arc<dyn Upstream>>,
        now: Duration,
        progress: ProgressHook<'_>,
    ) -> Result<ChainWriter, LaunchError> {
        if upstream.is_some() {
            return self.build(upstream, now, progress);
        }
        if let Some(chain) = self.unforked.get() {
            return Ok(chain.restarted_at(now));
        }
        let chain = self.build(None, now, progress)?;
        Ok(self.unforked.get_or_init(|| chain).clone())
    }

    /// Applies what the options say of any chain, whether it is new or was stored.
    pub(crate) fn apply(&self, chain: &mut ChainWriter, progress: ProgressHook<'_>) -> Result<(), LaunchError> {
        let Self { options, accounts, .. } = self;
        let spec = chain.spec_mut();
        spec.code_size_limit = options.code_size.or(spec.code_size_limit);
        spec.init_code_size_limit = options.init_code_size.or(spec.init_code_size_limit);
        spec.caps_transaction_gas &= options.dialect.caps_transaction_gas;
        for path in &options.imports {
            import(chain, path, progress)?;
        }
        // Accounts that the chain does not know are funded as by a cheat, so that its blocks stay as they are.
        for &(key, wei) in accounts.keys.iter().filter(|(_, wei)| !wei.is_zero()) {
            if chain.state().account(key.address())?.is_none() {
                chain.update_account(key.address(), |account| account.balance = wei)?;
            }
        }
        if options.timestamp_step.is_some() {
            chain.set_timestamp_step(options.timestamp_step);
        }
        let coinbase = options.coinbase.map(|account| accounts.address(account)).transpose()?;
        let template = chain.template_mut();
        template.coinbase = coinbase.unwrap_or(template.coinbase);
        template.gas_limit = options.block_gas_limit.unwrap_or(template.gas_limit);
        template.difficulty = options.difficulty.unwrap_or(template.difficulty);
        template.gas_price = options.dialect.gas_price.or(template.gas_price);
        if !options.extra_data.is_empty() {
            template.extra_data = options.extra_data.clone();
        }
        Ok(())
    }

    fn build(
        &self,
        upstream: Option<Arc<dyn Upstream>>,
        now: Duration,
        progress: ProgressHook<'_>,
    ) -> Result<ChainWriter, LaunchError> {
        let options = &self.options;
        let time = start_time(options);
        let is_fork = upstream.is_some();
        let mut chain = match upstream {
            Some(upstream) => self.fork(upstream, now)?,
            None => self.genesis(time, now)?,
        };
        self.apply(&mut chain, progress)?;

        let has_partial_genesis = options.genesis.is_some() && options.dialect.genesis_file_is_partial;
        let continues_head_time = has_partial_genesis || (is_fork && !options.dialect.forks_begin_with_a_block);
        if let Some(time) = time.or(continues_head_time.then(|| chain.head().header.timestamp)) {
            chain.set_time(time).map_err(|error| LaunchError::Conflict(format!("invalid --chain.time: {error}")))?;
        }
        let has_own_genesis =
            (options.genesis.is_none() || has_partial_genesis) && !is_fork && options.imports.is_empty();
        let repeated_fee = chain.head().header.base_fee_per_gas.filter(|_| options.dialect.repeats_first_base_fee);
        chain.template_mut().base_fee = if has_own_genesis { repeated_fee } else { options.base_fee };
        if is_fork && options.dialect.forks_begin_with_a_block {
            chain.miner().mine()?;
        }
        Ok(chain)
    }

    fn genesis(&self, time: Option<u64>, now: Duration) -> Result<ChainWriter, LaunchError> {
        let options = &self.options;
        rules::check(options, options.kind.unwrap_or_default())?;
        if let Some(path) = &options.genesis {
            return Ok(genesis::from_file(options, path, time, now)?.start(settings(options), mining(options), now));
        }
        if i64::try_from(options.first_number).is_err() {
            return Err(LaunchError::Conflict("--chain.number must be under 2^63".into()));
        }
        let spec = self.stored_spec.get().cloned().unwrap_or_else(|| rules::own_spec(options));
        let mut genesis = genesis::own(options, spec, time.unwrap_or(now.as_secs()));
        for &(key, wei) in &self.accounts.keys {
            genesis.set_balance(key.address(), wei);
        }
        let mut chain = genesis.start(settings(options), mining(options), now);
        chain.template_mut().coinbase = options.dialect.coinbase;
        Ok(chain)
    }

    fn fork(&self, upstream: Arc<dyn Upstream>, now: Duration) -> Result<ChainWriter, LaunchError> {
        let Self { options, accounts, .. } = self;
        let dialect = &options.dialect;
        if options.genesis.is_some() || !options.imports.is_empty() {
            return Err(LaunchError::Conflict("a fork cannot go with --init or --import".into()));
        }
        let spec = |block: &_| rules::fork_spec(options, block);
        let mut chain = start_fork(upstream.clone(), spec, settings(options), mining(options), now)?;
        if let Some(block) = upstream.partial_block()? {
            chain.miner().mine_upstream_block(&block)?;
        }
        let template = chain.template_mut();
        template.coinbase = dialect.coinbase;
        if template.gas_limit == 0 {
            template.gas_limit = dialect.block_gas_limit;
        }

        let rules = chain.next_rules(now);
        let own = accounts.keys.iter().map(|(key, _)| key.address()).chain([dialect.coinbase]);
        let system = system::contracts(rules).map(|contract| contract.address);
        // Each block reads the first four slots of each queue of requests (EIP-7002, EIP-7251).
        let queues = system::contracts(rules).filter(|contract| contract.request_type.is_some());
        let queue_slots = queues.flat_map(|queue| (0..4).map(|slot| StateKey::Slot(queue.address, U256::from(slot))));
        chain.state().prefetch(
            own.chain(system)
                .chain(rules.protocol.fee_accounts().iter().copied())
                .map(StateKey::Account)
                .chain(queue_slots),
        )?;
        for &(key, wei) in &accounts.keys {
            chain.update_account(key.address(), |account| {
                account.balance = wei;
                // These keys are public, and upstream someone has delegated them (EIP-7702) to code that takes their ether.
                account.code.take_if(|code| code.bytecode.is_eip7702());
            })?;
        }
        Ok(chain)
    }
}

impl ChainFactory for ChainRecipe {
    fn new_chain(
        &self,
        upstream: Option<Arc<dyn Upstream>>,
        now: Duration,
    ) -> Result<ChainWriter, Box<dyn std::error::Error + Send + Sync>> {
        Ok(self.make(upstream, now, None)?)
    }
}

pub(crate) fn start_time(options: &Options) -> Option<u64> {
    options.time.map(|time| match time {
        Time::Number(timestamp) => in_seconds(timestamp, options.dialect.set_time_takes_millis),
        Time::Seconds(seconds) => seconds,
    })
}

/// Warnings for the options that a stored chain or a genesis file has overruled.
pub(crate) fn overruled(options: &Options, chain: &ChainWriter) -> impl Iterator<Item = &'static str> {
    let (genesis, is_fork) = (chain.blocks().genesis(), chain.upstream().is_some());
    [
        (
            options.first_number != 0 && !is_fork && genesis.number() != options.first_number,
            "--chain.number has no effect, as the chain has its own first block",
        ),
        (
            options.dialect.caps_transaction_gas && !chain.spec().caps_transaction_gas,
            "the stored chain has no cap on a transaction's gas, and stays without one",
        ),
    ]
    .into_iter()
    .filter_map(|(applies, warning)| applies.then_some(warning))
}

pub(crate) fn settings(options: &Options) -> Settings {
    let dialect = &options.dialect;
    let mut settings = dialect.chain.clone();
    #[cfg(feature = "database")]
    settings.packer.replace(if options.storage.database.is_some() {
        devnode_store::pack_for_database
    } else {
        devnode_store::pack_for_memory
    });
    settings.zero_base_fee_stays |= dialect.free_start_stays_free && options.base_fee == Some(0);
    let by_block_limit = options.block_gas_limit.unwrap_or(0).clamp(settings.call_gas, MAX_CALL_GAS);
    settings.simulation_gas = options.call_gas.unwrap_or(by_block_limit);
    if let Some(call_gas) = options.call_gas {
        return Settings { call_gas, call_gas_rule: CallGasRule::Fixed, lifts_stated_call_gas: false, ..settings };
    }

    if dialect.call_gas_is_configured_limit {
        let gas_limit = options.block_gas_limit.unwrap_or(dialect.block_gas_limit).min(MAX_CALL_GAS);
        let unlimited = Header { gas_limit: u64::MAX, ..Header::default() };
        let cap = rules::own_spec(options).max_tx_gas_limit(&unlimited);
        settings.call_gas = if cap < u64::MAX { cap } else { gas_limit };
    } else if matches!(settings.call_gas_rule, CallGasRule::FollowsLimitAbove(_)) {
        settings.call_gas = by_block_limit;
    }
    settings
}

pub(crate) fn mining(options: &Options) -> Mining {
    let interval = options.block_time.filter(|time| !time.is_zero());
    let mode = match interval {
        Some(_) if !options.mixed_mining => MiningMode::Deferred,
        _ if options.strict_instamine => MiningMode::AfterReply,
        _ => MiningMode::Instant,
    };
    if options.no_mining { Mining::MANUAL } else { Mining { mode, interval } }
}

fn import(chain: &mut ChainWriter, path: &Path, progress: ProgressHook<'_>) -> Result<(), LaunchError> {
    let failed =
        |cause: &dyn std::fmt::Display| LaunchError::file(path, format!("cannot import {}: {cause}", path.display()));
    let file = File::open(path).map_err(|error| failed(&error))?;
    let total_bytes = file.metadata().map_or(0, |metadata| metadata.len());
    let mut reader = BufReader::new(&file);
    let is_gzip = reader.fill_buf().map_err(|error| failed(&error))?.starts_with(&[0x1f, 0x8b]);
    let reader: Box<dyn Read> =
        if is_gzip { Box::new(BufReader::new(MultiGzDecoder::new(reader))) } else { Box::new(reader) };
    let on_block = |block| {
        if let Some(report) = progress {
            report(ImportProgress { block, bytes: (&file).stream_position().unwrap_or(0), total_bytes });
        }
    };
    import_blocks(chain, reader, on_block).map_err(|error| failed(&error))
}
