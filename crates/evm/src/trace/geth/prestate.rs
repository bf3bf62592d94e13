//! `prestateTracer`: the accounts and slots that a transaction used, as they were before it, or what it changed.

use std::collections::{BTreeMap, BTreeSet};

use alloy_primitives::map::AddressSet;
use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_rpc_types_trace::geth::CallFrame;
use devnode_state::{Account, FetchError, State};
use revm::bytecode::opcode::*;
use revm::context::TxEnv;
use revm::context_interface::transaction::AuthorizationTr;
use revm::interpreter::Interpreter;
use serde::{Deserialize, Serialize};

use super::hooks::Hooks;
use crate::evm::{Context, Run};
use crate::trace::attempt::{Attempt, StepEnd};
use crate::trace::live_state::{LiveState, delegate_of};

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct PrestateConfig {
    pub(super) diff_mode: bool,
    pub(super) include_empty: bool,
    disable_code: bool,
    disable_storage: bool,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Fields {
    #[serde(skip_serializing_if = "Option::is_none")]
    balance: Option<U256>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<Bytes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code_hash: Option<B256>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nonce: Option<u64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    storage: BTreeMap<B256, B256>,
}

type Accounts = BTreeMap<Address, Fields>;

#[derive(Default, Serialize)]
pub(super) struct Diff {
    post: Accounts,
    pre: Accounts,
}

/// Records which accounts and slots are used. Their values are read afterwards.
pub(super) struct Prestate {
    config: PrestateConfig,
    used: BTreeMap<Address, BTreeSet<U256>>,
    /// Whether code may be a delegation (EIP-7702).
    has_delegations: bool,
}

impl Prestate {
    pub(super) fn new(
        config: PrestateConfig,
        tx: &TxEnv,
        fee_recipients: impl Iterator<Item = Address>,
        state: &State,
        has_delegations: bool,
    ) -> Result<Self, FetchError> {
        let to = tx.kind.into_to();
        let code = to.filter(|_| has_delegations).map(|to| state.code(to)).transpose()?;
        let authorities = tx.authorization_list.iter().filter_map(|it| it.authority());
        let accounts: AddressSet = fee_recipients
            .chain([tx.caller])
            .chain(to)
            .chain(code.and_then(|code| delegate_of(&code)))
            .chain(authorities)
            .collect();
        Ok(Self {
            config,
            used: accounts.into_iter().map(|address| (address, BTreeSet::new())).collect(),
            has_delegations,
        })
    }

    pub(super) fn before(&self, state: &State) -> Result<Accounts, FetchError> {
        let mut accounts = Accounts::new();
        for (&address, keys) in &self.used {
            let account = state.account_or_empty(address)?;
            if self.config.include_empty || !is_empty(&account) {
                let storage = keys.iter().map(|&key| Ok((key.into(), account.slot(key)?.into())));
                let storage = storage.collect::<Result<_, FetchError>>()?;
                accounts.insert(address, Fields { storage, ..self.fields(&account) });
            }
        }
        Ok(accounts)
    }

    /// An account that was destroyed is only in `pre`, with all the slots that were used. A zero slot is left out.
    pub(super) fn diff(&self, before: &State, after: &State, run: &Run) -> Result<Diff, FetchError> {
        let mut diff = Diff::default();
        for (&address, keys) in &self.used {
            let old = before.account_or_empty(address)?;
            let new = after.account_or_empty(address)?;
            let is_destroyed = run.revm.state.get(&address).is_some_and(|account| account.is_selfdestructed());
            let has_new_code = old.code_hash() != new.code_hash();
            let mut is_changed = has_new_code || old.balance != new.balance || old.nonce != new.nonce;
            let mut pre = self.fields(&old);
            let mut post = Fields {
                balance: Some(new.balance).filter(|&balance| balance != old.balance),
                code: (has_new_code && !self.config.disable_code).then(|| new.code_bytes()),
                code_hash: has_new_code.then(|| new.code_hash()),
                nonce: Some(new.nonce).filter(|&nonce| nonce != old.nonce && nonce != 0),
                storage: BTreeMap::new(),
            };
            for &key in keys {
                let (old, new) = (old.slot(key)?, new.slot(key)?);
                is_changed |= old != new;
                if is_destroyed || (old != new && !old.is_zero()) {
                    pre.storage.insert(key.into(), old.into());
                }
                if old != new && !new.is_zero() {
                    post.storage.insert(key.into(), new.into());
                }
            }
            if (is_changed || is_destroyed) && !is_empty(&old) {
                diff.pre.insert(address, pre);
            }
            if is_changed && !is_destroyed {
                diff.post.insert(address, post);
            }
        }
        Ok(diff)
    }

    fn fields(&self, account: &Account) -> Fields {
        let has_code = account.code.is_some();
        Fields {
            balance: Some(account.balance),
            code: (has_code && !self.config.disable_code).then(|| account.code_bytes()),
            code_hash: has_code.then(|| account.code_hash()),
            nonce: Some(account.nonce).filter(|&nonce| nonce != 0),
            storage: BTreeMap::new(),
        }
    }

    fn use_account(&mut self, address: Address) -> &mut BTreeSet<U256> {
        self.used.entry(address).or_default()
    }
}

fn is_empty(account: &Account) -> bool {
    account.nonce == 0 && account.balance.is_zero() && account.code.is_none()
}

impl Hooks for Prestate {
    fn enter(&mut self, frame: CallFrame) {
        frame.to.into_iter().for_each(|to| _ = self.use_account(to));
    }

    fn step_end(&mut self, attempt: &Attempt, end: &StepEnd, interpreter: &Interpreter, context: &mut Context<'_>) {
        match attempt.op {
            _ if end.was_refused => {}
            SLOAD | SSTORE if !self.config.disable_storage => {
                self.use_account(interpreter.input.target_address).insert(attempt.operands[0]);
            }
            BALANCE | EXTCODESIZE | EXTCODECOPY | EXTCODEHASH | SELFDESTRUCT => {
                _ = self.use_account(attempt.address(0))
            }
            CALL | CALLCODE | DELEGATECALL | STATICCALL if self.has_delegations => {
                // The call has loaded its target, so this fetches nothing.
                let code = LiveState::of(context).code(attempt.address(1)).unwrap_or_default();
                delegate_of(&code).into_iter().for_each(|delegate| _ = self.use_account(delegate));
            }
            _ => {}
        }
    }
}
