//! A transaction as an RPC caller specifies it, in which any field may be omitted.

use alloy_consensus::{TxEip1559, TxEip2930, TxEip4844, TxEip7702, TxLegacy};
use alloy_eips::eip2930::AccessList;
use alloy_eips::eip7702::{RecoveredAuthority, RecoveredAuthorization, SignedAuthorization};
use alloy_primitives::{Address, B256, Bytes, U256};
use revm::context::TxEnv;
use revm::context_interface::either::Either;

use crate::{ChainSpec, Hardfork, Invalid, Rules, Unsigned};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TransactionRequest {
    pub from: Option<Address>,
    pub to: Option<Address>,
    pub value: U256,
    pub input: Bytes,
    pub gas: Option<u64>,
    pub nonce: Option<u64>,
    pub chain_id: Option<u64>,
    pub ty: Option<u8>,
    pub gas_price: Option<u128>,
    pub max_fee_per_gas: Option<u128>,
    pub max_priority_fee_per_gas: Option<u128>,
    pub max_fee_per_blob_gas: Option<u128>,
    pub access_list: Option<AccessList>,
    pub blob_versioned_hashes: Vec<B256>,
    pub authorization_list: Vec<SignedAuthorization>,
}

impl TransactionRequest {
    /// Infers the transaction type (EIP-2718) from the fields that are set. If they allow several types, the stated
    /// type is preferred. The default from London on is type 2, unless `gas_price` is set.
    pub fn resolve_type(&self, rules: &Rules) -> u8 {
        if !self.authorization_list.is_empty() {
            4
        } else if !self.blob_versioned_hashes.is_empty() {
            3
        } else if self.max_fee_per_gas.is_some() || self.max_priority_fee_per_gas.is_some() {
            2
        } else {
            let dynamic = self.gas_price.is_none() && rules.hardfork >= Hardfork::London;
            match self.ty {
                Some(ty @ 1..) => ty,
                None if dynamic => 2,
                _ => self.access_list.is_some().into(),
            }
        }
    }

    /// The most that the request would pay for a unit of gas.
    pub fn fee_cap(&self) -> u128 {
        self.gas_price.or(self.max_fee_per_gas).unwrap_or(0)
    }

    pub fn tip(&self) -> u128 {
        self.gas_price.or(self.max_priority_fee_per_gas).unwrap_or(0)
    }

    /// Builds the unsigned transaction. A missing nonce, gas limit or fee becomes zero.
    pub fn build(&self, spec: &ChainSpec, rules: &Rules) -> Result<Unsigned, Invalid> {
        let chain_id = self.chain_id.unwrap_or(spec.chain_id);
        if chain_id != spec.chain_id {
            return Err(Invalid::ChainId { have: chain_id, want: spec.chain_id });
        }
        let nonce = self.nonce.unwrap_or(0);
        let gas_limit = self.gas.unwrap_or(0);
        let value = self.value;
        let input = self.input.clone();
        let access_list = self.access_list.clone().unwrap_or_default();
        let max_fee_per_gas = self.fee_cap();
        let max_priority_fee_per_gas = self.tip();
        let gas_price = self.fee_cap();
        let ty = self.resolve_type(rules);
        let to = self.to.into();
        let recipient =
            || self.to.ok_or_else(|| Invalid::Other(format!("missing \"to\": type {ty} cannot create a contract")));
        Ok(match ty {
            0 => {
                let chain_id = rules.eip155.then_some(chain_id);
                Unsigned::Legacy(TxLegacy { chain_id, nonce, gas_price, gas_limit, to, value, input })
            }
            1 => Unsigned::Eip2930(TxEip2930 { chain_id, nonce, gas_price, gas_limit, to, value, access_list, input }),
            2 => Unsigned::Eip1559(TxEip1559 {
                chain_id,
                nonce,
                gas_limit,
                max_fee_per_gas,
                max_priority_fee_per_gas,
                to,
                value,
                access_list,
                input,
            }),
            3 => Unsigned::Eip4844(TxEip4844 {
                chain_id,
                nonce,
                gas_limit,
                max_fee_per_gas,
                max_priority_fee_per_gas,
                to: recipient()?,
                value,
                access_list,
                blob_versioned_hashes: self.blob_versioned_hashes.clone(),
                max_fee_per_blob_gas: self.max_fee_per_blob_gas.unwrap_or(0),
                input,
            }),
            4 => Unsigned::Eip7702(TxEip7702 {
                chain_id,
                nonce,
                gas_limit,
                max_fee_per_gas,
                max_priority_fee_per_gas,
                to: recipient()?,
                value,
                access_list,
                authorization_list: self.authorization_list.clone(),
                input,
            }),
            ty => return Err(Invalid::Type { ty, hardfork: rules.hardfork }),
        })
    }

    /// Converts the request to revm's transaction environment for a call. The request's nonce is ignored.
    pub(crate) fn env(&self, spec: &ChainSpec, rules: &Rules, gas_limit: u64) -> Result<TxEnv, Invalid> {
        // Clients send a type and EIP-1559 fees even with calls to old blocks, so the stated type is ignored, and
        // before London type 2 falls back to type 0 or 1.
        let tx_type = match Self::resolve_type(&Self { ty: None, ..self.clone() }, rules) {
            2 if rules.hardfork < Hardfork::London => self.access_list.is_some().into(),
            ty => ty,
        };
        if tx_type > 2 && self.to.is_none() {
            return Err(Invalid::Other(format!("missing \"to\": type {tx_type} cannot create a contract")));
        }
        Ok(TxEnv {
            tx_type,
            caller: self.from.unwrap_or_default(),
            gas_limit,
            gas_price: self.fee_cap(),
            gas_priority_fee: (tx_type >= 2).then(|| self.tip().min(if self.fee_cap() == 0 { 0 } else { u128::MAX })),
            kind: self.to.into(),
            value: self.value,
            data: self.input.clone(),
            nonce: 0,
            chain_id: Some(self.chain_id.unwrap_or(spec.chain_id)),
            access_list: self.access_list.clone().unwrap_or_default(),
            blob_hashes: self.blob_versioned_hashes.clone(),
            max_fee_per_blob_gas: self.max_fee_per_blob_gas.unwrap_or(0),
            authorization_list: authorities(&self.authorization_list, spec),
        })
    }
}

/// Recovers the authority of each EIP-7702 authorization up front, so that revm does not repeat the recovery. An
/// impersonated signature resolves to the address registered for it in `spec`.
pub(crate) fn authorities(
    list: &[SignedAuthorization],
    spec: &ChainSpec,
) -> Vec<Either<SignedAuthorization, RecoveredAuthorization>> {
    let recover = |signed: &SignedAuthorization| {
        let impersonated = signed.signature().ok().and_then(|signature| spec.signatures.get(&signature).copied());
        let authority = impersonated.or_else(|| signed.recover_authority().ok());
        let authority = authority.map_or(RecoveredAuthority::Invalid, RecoveredAuthority::Valid);
        Either::Right(RecoveredAuthorization::new_unchecked(signed.inner().clone(), authority))
    };
    list.iter().map(recover).collect()
}
