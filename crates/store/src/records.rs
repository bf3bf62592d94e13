//! The records in a frame. Tags and field order are part of the file format, so changing them needs a new version.

use std::mem::discriminant;

use alloy_consensus::Header;
use alloy_eips::eip2718::{Decodable2718, Encodable2718};
use alloy_eips::eip4895::Withdrawal;
use alloy_eips::eip7840::BlobParams;
use alloy_primitives::{Bytes, FixedBytes, Log, Signature};
use devnode_chain::{BlockTemplate, Change, Clock, ForkPoint, StoredBlock};
use devnode_evm::{
    AccessedAccounts, Activation, Body, ChainSpec, Envelope, Failure, Halt, Hardfork, L1Charge, L1Prices,
    PolygonHardfork, Protocol, Receipt, Schedule, Sidecar, SystemTx, Transaction,
};
use devnode_state::{AccountChange, AccountUpdate};

use crate::history::Extent;
use crate::wire::{Wire, by_fields, by_rlp, get, get_bytes, put, put_bytes};

pub(crate) enum Record {
    /// The first record of a journal: the chain's fork point, or `None` if the chain is not a fork.
    Origin(Option<ForkPoint>),
    /// Named metadata, such as the wallet's added accounts. A later note with the same name replaces it.
    Note(String, String),
    Change(Change),
    /// A block with the accounts that its transactions accessed. It is read as a `Change`. Only databases have this and the next two.
    IndexedBlock(Box<StoredBlock>),
    /// Where the history file has the header of each era.
    Eras(Vec<Extent>),
    /// It ends what a rewrite of the file has written.
    Rewritten,
}

impl Record {
    /// The record of a change in a database or an era.
    pub(crate) fn indexed(change: Change) -> Self {
        match change {
            Change::Block(block) => Self::IndexedBlock(block),
            change => Self::Change(change),
        }
    }
}

fn put_block(block: &StoredBlock, out: &mut Vec<u8>) {
    if block.receipts.iter().all(|receipt| receipt.l1_charge.is_none()) {
        return put!(out; &6u8, block);
    }
    put!(out; &13u8, block);
    block.receipts.iter().for_each(|receipt| receipt.l1_charge.put(out));
}

impl Wire for AccessedAccounts {
    fn put(&self, out: &mut Vec<u8>) {
        self.accounts.to_vec().put(out);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some(Self { accounts: Vec::get(input)?.into() })
    }
}

by_rlp!(Header, Withdrawal, Log, Sidecar);
by_fields!(ForkPoint { chain_id, number, hash });
by_fields!(AccountChange { address, now });
by_fields!(AccountUpdate { nonce, balance, code, has_remote_storage, slots });
by_fields!(StoredBlock { header, hash, total_difficulty, transactions, receipts, body });
by_fields!(Body { ommers, withdrawals });
by_fields!(Receipt { gas_used, cumulative_gas_used, logs, first_log_index, state_root, failure, console; l1_charge, accessed });
by_fields!(L1Charge { prices, fee, gas_used, da_footprint });
by_fields!(L1Prices {
    base_fee,
    bedrock,
    blob_base_fee,
    base_fee_scalar,
    blob_base_fee_scalar,
    operator_fee_scalar,
    operator_fee_constant,
    da_footprint_scalar
});
by_fields!(Clock { offset, lead, last, taken, next, step });
by_fields!(BlockTemplate {
    coinbase,
    gas_limit,
    extra_data,
    difficulty,
    base_fee,
    prev_randao,
    gas_price,
    min_gas_price
});
by_fields!(Schedule { forks, eip155_block, merge_netsplit_block, terminal_difficulty, dao_block; protocol });
by_fields!(BlobParams {
    target_blob_count,
    max_blob_count,
    update_fraction,
    min_blob_fee,
    max_blobs_per_tx,
    blob_base_cost
});

impl Wire for Record {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Origin(point) => put!(out; &0u8, point),
            Self::Note(name, text) => put!(out; &1u8, name, text),
            Self::Change(Change::Truncate(number)) => put!(out; &2u8, number),
            Self::Change(Change::NewState { is_known }) => put!(out; &3u8, is_known),
            Self::Change(Change::Account(change)) => put!(out; &4u8, change),
            // What Ethereum's blocks lack is kept in longer forms of the records of specs and blocks.
            Self::Change(Change::ChainSpec(spec))
                if spec.schedule.protocol != Protocol::Ethereum || spec.skips_tx_validation =>
            {
                put!(out; &12u8, spec, &spec.schedule.protocol, &spec.skips_tx_validation)
            }
            Self::IndexedBlock(block) => {
                put!(out; &14u8);
                put_block(block, out);
                block.receipts.iter().for_each(|receipt| receipt.accessed.put(out));
            }
            Self::Eras(extents) => put!(out; &15u8, extents),
            Self::Rewritten => put!(out; &16u8),
            Self::Change(Change::Eras(_)) => unreachable!("eras are recorded by their extents"),
            Self::Change(Change::ChainSpec(spec)) => put!(out; &5u8, spec),
            Self::Change(Change::Block(block)) => put_block(block, out),
            Self::Change(Change::Span { last, interval }) => put!(out; &7u8, last, interval),
            Self::Change(Change::RemoveTransaction(hash)) => put!(out; &8u8, hash),
            Self::Change(Change::Pool { tx, arrival }) => put!(out; &9u8, tx, arrival),
            Self::Change(Change::Plan { clock, template }) => put!(out; &10u8, clock, template),
            Self::Change(Change::Prune(oldest)) => put!(out; &11u8, oldest),
        }
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some(Self::Change(match u8::get(input)? {
            0 => return get(input).map(Self::Origin),
            1 => return Some(Self::Note(get(input)?, get(input)?)),
            2 => Change::Truncate(get(input)?),
            3 => Change::NewState { is_known: get(input)? },
            4 => Change::Account(get(input)?),
            5 => Change::ChainSpec(get(input)?),
            6 => Change::Block(get(input)?),
            7 => Change::Span { last: get(input)?, interval: get(input)? },
            8 => Change::RemoveTransaction(get(input)?),
            9 => Change::Pool { tx: get(input)?, arrival: get(input)? },
            10 => Change::Plan { clock: get(input)?, template: get(input)? },
            11 => Change::Prune(get(input)?),
            12 => {
                let mut spec: ChainSpec = get(input)?;
                (spec.schedule.protocol, spec.skips_tx_validation) = get(input)?;
                Change::ChainSpec(spec.into())
            }
            13 => {
                let mut block: Box<StoredBlock> = get(input)?;
                for receipt in &mut block.receipts {
                    receipt.l1_charge = get(input)?;
                }
                Change::Block(block)
            }
            14 if matches!(input.first(), Some(6 | 13)) => {
                let Self::Change(Change::Block(mut block)) = get(input)? else { return None };
                for receipt in &mut block.receipts {
                    receipt.accessed = get(input)?;
                }
                Change::Block(block)
            }
            15 => return get(input).map(Self::Eras),
            16 => return Some(Self::Rewritten),
            _ => return None,
        }))
    }
}

/// The hash and the sender are stored, so that loading a database does not have to recover signatures.
impl Wire for Transaction {
    fn put(&self, out: &mut Vec<u8>) {
        // No encoding is empty, so an empty one marks that a system transaction's own fields come first.
        if let Some(system) = &self.system {
            put!(out; &Bytes::new(), system);
        }
        put_bytes(&self.envelope.encoded_2718(), out);
        put!(out; &self.hash(), &self.sender, &self.sidecar);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let (system, encoded) = match get_bytes(input)? {
            [] => (Some(get(input)?), get_bytes(input)?),
            encoded => (None, encoded),
        };
        let envelope = Envelope::decode_2718_exact(encoded).ok()?;
        let signature = *envelope.signature();
        let tx = Self::known(envelope.into_typed_transaction(), signature, get(input)?, get(input)?);
        Some(Self { sidecar: get(input)?, system, ..tx })
    }
}

impl Wire for SystemTx {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Deposit { source_hash, mint, is_system } => put!(out; &true, source_hash, mint, is_system),
            Self::Upstream { ty, mint, uses_nonce } => put!(out; &false, ty, mint, uses_nonce),
        }
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some(if get(input)? {
            Self::Deposit { source_hash: get(input)?, mint: get(input)?, is_system: get(input)? }
        } else {
            Self::Upstream { ty: get(input)?, mint: get(input)?, uses_nonce: get(input)? }
        })
    }
}

impl Wire for Protocol {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Ethereum => put!(out; &0u8),
            Self::Optimism(hardfork) => put!(out; &1u8, &hardfork.name().to_owned()),
            Self::Arbitrum { arbos_version } => put!(out; &2u8, arbos_version),
            Self::Polygon(hardfork) => put!(out; &3u8, &(*hardfork as usize)),
            Self::Bsc => put!(out; &4u8),
        }
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some(match u8::get(input)? {
            0 => Self::Ethereum,
            1 => Self::Optimism(String::get(input)?.parse().ok()?),
            2 => Self::Arbitrum { arbos_version: get(input)? },
            3 => Self::Polygon(*PolygonHardfork::ALL.get(usize::get(input)?)?),
            4 => Self::Bsc,
            _ => return None,
        })
    }
}

impl Wire for ChainSpec {
    fn put(&self, out: &mut Vec<u8>) {
        let signatures: Vec<_> =
            self.signatures.iter().map(|(signature, signer)| (FixedBytes(signature.as_bytes()), *signer)).collect();
        put!(out; &self.chain_id, &self.schedule, &self.deposit_contract, &self.code_size_limit, &self.init_code_size_limit);
        put!(out; &self.caps_transaction_gas, &self.pays_rewards, &signatures);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let mut spec = Self::new(get(input)?, get(input)?);
        (spec.deposit_contract, spec.code_size_limit, spec.init_code_size_limit) =
            (get(input)?, get(input)?, get(input)?);
        (spec.caps_transaction_gas, spec.pays_rewards) = get(input)?;
        for (FixedBytes(signature), signer) in get::<Vec<_>>(input)? {
            spec.signatures.insert(Signature::from_raw_array(&signature).ok()?, signer);
        }
        Some(spec)
    }
}

impl Wire for (Hardfork, Activation, Option<BlobParams>) {
    fn put(&self, out: &mut Vec<u8>) {
        let (Activation::Block(at) | Activation::Time(at)) = &self.1;
        put!(out; &self.0.to_string(), &matches!(self.1, Activation::Time(_)), at, &self.2);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let name = String::get(input)?;
        let activation = if get(input)? { Activation::Time } else { Activation::Block };
        Some((name.parse().ok()?, activation(get(input)?), get(input)?))
    }
}

/// The names under which halts are stored. They are part of the format, and stay even if a halt's message changes.
const HALTS: [(&str, Halt); 8] = [
    ("out of gas", Halt::OutOfGas),
    ("invalid opcode: INVALID", Halt::InvalidOpcode),
    ("invalid opcode: not defined on this hardfork", Halt::UndefinedOpcode),
    ("invalid jump destination", Halt::InvalidJump),
    ("stack underflow", Halt::StackUnderflow),
    ("stack limit reached 1024", Halt::StackOverflow),
    ("max code size exceeded", Halt::CodeSize),
    ("precompile failed", Halt::Precompile(None)),
];

fn stored_name(halt: &Halt) -> &str {
    match halt {
        Halt::Other(name) => name,
        halt => {
            let found = HALTS.iter().find(|(_, known)| discriminant(known) == discriminant(halt));
            found.expect("the table has every halt but `Other`").0
        }
    }
}

fn halt_named(name: String) -> Halt {
    HALTS.into_iter().find(|(known, _)| *known == name).map_or_else(|| Halt::Other(name.into()), |(_, halt)| halt)
}

impl Wire for Failure {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Revert(data) => put!(out; &true, data),
            Self::Halt(halt) => put!(out; &false, &stored_name(halt).to_owned()),
        }
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some(if get(input)? { Self::Revert(get(input)?) } else { Self::Halt(halt_named(String::get(input)?)) })
    }
}

impl Wire for Box<[Bytes]> {
    fn put(&self, out: &mut Vec<u8>) {
        self.to_vec().put(out);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Vec::get(input).map(Vec::into_boxed_slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A frame's checksum keeps accidents from the decoder, but a dump can be crafted.
    #[test]
    fn damaged_records_are_refused_or_can_be_written_again() {
        let database = include_bytes!("../../../fixtures/database-v1/devnode.db");
        let mut rng = fastrand::Rng::with_seed(4);
        let mut read = 0;
        for _ in 0..20_000 {
            let start = rng.usize(..database.len());
            let mut bytes = database[start..database.len().min(start + 4096)].to_vec();
            bytes[0] = rng.u8(..18);
            let Some(record) = Record::get(&mut &bytes[..]) else { continue };
            let mut again = Vec::new();
            record.put(&mut again);
            assert!(Record::get(&mut &again[..]).is_some());
            read += 1;
        }
        assert!(read > 1000, "{read}");
    }
}
