//! The refund counter as geth shows it at each step: one for the whole transaction, where revm has one for each frame.

use alloy_primitives::map::AddressMap;
use devnode_state::FetchError;
use revm::context_interface::transaction::AuthorizationTr;
use revm::interpreter::Interpreter;

use super::TraceTarget;
use super::live_state::delegate_of;
use crate::Hardfork;

/// The refund for an authorization whose account exists already (EIP-7702).
const EXISTING_AUTHORITY_REFUND: i64 = 12_500;

pub(super) struct RefundCounter {
    /// What the authorizations earned before the first step.
    initial: i64,
    frames: Vec<i64>,
}

impl RefundCounter {
    pub(super) fn new(target: &TraceTarget<'_, '_>) -> Result<Self, FetchError> {
        let mut initial = 0;
        // The nonces of the authorities whose earlier authorizations were valid.
        let mut nonces = AddressMap::default();
        // From Amsterdam on, this refund is of state gas (EIP-8037).
        let refunds_gas = target.evm.rules.hardfork < Hardfork::Amsterdam;
        for authorization in target.tx.authorization_list.iter().filter(|_| refunds_gas) {
            let chain_id = authorization.chain_id();
            let is_for_this_chain = chain_id.is_zero() || chain_id == target.evm.spec.chain_id;
            let Some(authority) = authorization.authority().filter(|_| is_for_this_chain) else { continue };
            let account = target.evm.state().account(authority)?;
            let is_sender = authority == target.tx.caller;
            let first_nonce = account.as_ref().map_or(0, |account| account.nonce).saturating_add(is_sender.into());
            let nonce = nonces.get(&authority).copied().unwrap_or(first_nonce);
            let code = account.as_ref().map(|account| account.code_bytes()).unwrap_or_default();
            if authorization.nonce() == nonce && nonce < u64::MAX && (code.is_empty() || delegate_of(&code).is_some()) {
                let exists = nonces.insert(authority, nonce + 1).is_some() || account.is_some() || is_sender;
                initial += if exists { EXISTING_AUTHORITY_REFUND } else { 0 };
            }
        }
        Ok(Self { initial, frames: Vec::new() })
    }

    /// Returns the counter, with the refund of the opcode that has just run. The top frame's `depth` is 1.
    pub(super) fn after_step(&mut self, interpreter: &Interpreter, depth: usize) -> u64 {
        if self.frames.len() != depth {
            self.frames.resize(depth, 0);
        }
        self.frames.last_mut().into_iter().for_each(|own| *own = interpreter.gas.refunded());
        (self.initial + self.frames.iter().sum::<i64>()).try_into().unwrap_or(0)
    }
}
