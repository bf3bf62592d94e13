//! Imports the blocks, receipts and historical states of an Anvil dump.

use std::collections::BTreeMap;
use std::sync::Arc;

use alloy_consensus::{Header, Transaction as _};
use alloy_primitives::map::B256Map;
use alloy_primitives::{Address, B256, Bytes, KECCAK256_EMPTY, Log, U64, U256, keccak256};
use devnode_chain::unknown_state;
use devnode_evm::{Body, ChainSpec, Envelope, Failure, Halt, Receipt, Transaction};
use devnode_state::{FetchError, State};
use serde::Deserialize;
use serde_json::Value;

use crate::DumpError;
use crate::dump::{Dump, DumpedAccount};

#[derive(Deserialize)]
pub(crate) struct Block {
    header: Header,
    transactions: Vec<Value>,
}

#[derive(Deserialize)]
pub(crate) struct Mined {
    info: Info,
    receipt: AnvilReceipt,
    block_hash: B256,
}

#[derive(Deserialize)]
struct Info {
    transaction_hash: B256,
    transaction_index: usize,
    from: Address,
    exit: String,
    out: Option<Bytes>,
    gas_used: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct AnvilReceipt {
    status: Option<U64>,
    cumulative_gas_used: U64,
    logs: Vec<Log>,
}

#[derive(Deserialize)]
pub(crate) struct AnvilHistoricalState {
    accounts: BTreeMap<Address, OldAccount>,
    storage: BTreeMap<Address, BTreeMap<U256, U256>>,
}

#[derive(Deserialize)]
struct OldAccount {
    balance: U256,
    nonce: U64,
    code_hash: B256,
    #[serde(default)]
    code: Value,
}

/// Returns the block at `height` and its ancestors in the dump, oldest first. If the dump lacks the state of a block's
/// parent, reading that block's starting state fails.
pub(crate) fn blocks(
    dump: &Dump,
    height: Option<u64>,
    spec: &Arc<ChainSpec>,
    latest: &State,
) -> Result<Vec<devnode_evm::Block>, DumpError> {
    let by_hash: B256Map<_> = dump.blocks.iter().map(|block| (block.header.hash_slow(), block)).collect();
    let mined: BTreeMap<_, _> =
        dump.transactions.iter().map(|it| ((it.block_hash, it.info.transaction_index), it)).collect();
    let old_states: B256Map<_> = dump.historical_states.iter().flatten().map(|(hash, state)| (*hash, state)).collect();
    let mut codes: B256Map<_> = latest.accounts().map(|account| (account.code_hash(), account.code_bytes())).collect();

    let head = dump
        .blocks
        .iter()
        .rfind(|block| Some(block.header.number) == height && i64::try_from(block.header.number).is_ok());
    let parent = |child: &&Block| {
        by_hash
            .get(&child.header.parent_hash)
            .copied()
            .filter(|it| Some(it.header.number) == child.header.number.checked_sub(1))
    };
    let mut linked: Vec<_> = std::iter::successors(head, parent).collect();
    linked.reverse();

    let mut state = State::over(latest.remote().cloned());
    let mut blocks = Vec::new();
    for Block { header, transactions } in linked {
        let hash = header.hash_slow();
        let invalid = |cause: &str| DumpError::Invalid(format!("block {}: {cause}", header.number));
        let mut known = Vec::new();
        let mut receipts = Vec::<Receipt>::new();
        for (index, tx) in transactions.iter().enumerate() {
            let mined = mined.get(&(hash, index)).ok_or_else(|| invalid("a transaction has no receipt"))?;
            let envelope = Envelope::deserialize(tx.get("transaction").unwrap_or(tx))
                .map_err(|error| invalid(&error.to_string()))?;
            let signature = *envelope.signature();
            let info = &mined.info;
            known.push(Arc::new(Transaction::known(
                envelope.into_typed_transaction(),
                signature,
                info.transaction_hash,
                info.from,
            )));
            receipts
                .push(mined.receipt(receipts.last().map_or(0, |last| last.first_log_index + last.logs.len() as u64)));
        }
        let start = old_states.get(&header.parent_hash).map(|old| old.put(&mut state, &mut codes)).transpose()?;
        let start = start.flatten().unwrap_or_else(unknown_state);
        // An Anvil dump does not record its chain id, so the id is taken from the block's transactions.
        let chain_id = known.iter().find_map(|tx| tx.chain_id()).filter(|&id| id != spec.chain_id);
        let spec = chain_id.map_or(spec.clone(), |chain_id| {
            Arc::new(ChainSpec { chain_id, caps_transaction_gas: false, ..ChainSpec::clone(spec) })
        });
        let header = header.clone();
        let body = Body::default();
        blocks.push(devnode_evm::Block {
            header,
            hash,
            total_difficulty: U256::ZERO,
            transactions: known,
            receipts,
            body,
            start: start.into(),
            spec,
        });
    }
    Ok(blocks)
}

/// Describes a block as revm's `BlockEnv`, in the form that Anvil's dumps have it.
pub(crate) fn block_env(block: &devnode_evm::Block) -> Value {
    let header = &block.header;
    let blob_price = block.rules().blob_base_fee(header).map_or(1, |fee| u64::try_from(fee).unwrap_or(u64::MAX));
    serde_json::json!({
        "number": U256::from(header.number),
        "beneficiary": header.beneficiary,
        "timestamp": U256::from(header.timestamp),
        "gas_limit": header.gas_limit,
        "basefee": header.base_fee_per_gas.unwrap_or(0),
        "difficulty": header.difficulty,
        "prevrandao": header.mix_hash,
        "blob_excess_gas_and_price": { "excess_blob_gas": header.excess_blob_gas.unwrap_or(0), "blob_gasprice": blob_price },
        "slot_num": header.slot_number.unwrap_or(0),
    })
}

impl Mined {
    fn receipt(&self, first_log_index: u64) -> Receipt {
        let failure = match self.info.exit.as_str() {
            "Revert" => Failure::Revert(self.info.out.clone().unwrap_or_default()),
            exit => Failure::Halt(halt_of(exit)),
        };
        Receipt {
            gas_used: self.info.gas_used,
            cumulative_gas_used: self.receipt.cumulative_gas_used.to(),
            logs: self.receipt.logs.clone(),
            first_log_index,
            state_root: None,
            failure: (self.receipt.status == Some(U64::ZERO)).then(|| failure.into()),
            console: Box::default(),
            l1_charge: None,
            accessed: None,
        }
    }
}

impl AnvilHistoricalState {
    /// Changes `state` to match this historical state, and returns a copy. Returns `None` if an account's code is
    /// missing from the dump.
    fn put(&self, state: &mut State, codes: &mut B256Map<Bytes>) -> Result<Option<State>, FetchError> {
        let gone: Vec<_> =
            state.accounts().map(|account| account.address).filter(|it| !self.accounts.contains_key(it)).collect();
        gone.into_iter().try_for_each(|address| state.remove(address))?;
        for (&address, OldAccount { balance, nonce, code_hash, code }) in &self.accounts {
            codes.extend(code_of(code).map(|bytes| (keccak256(&bytes), bytes)));
            let code = if [KECCAK256_EMPTY, B256::ZERO].contains(code_hash) {
                Bytes::new()
            } else {
                let Some(code) = codes.get(code_hash) else { return Ok(None) };
                code.clone()
            };
            let storage = self.storage.get(&address).cloned().unwrap_or_default();
            DumpedAccount { nonce: *nonce, balance: *balance, code, storage }.put(address, state)?;
        }
        Ok(Some(state.clone()))
    }
}

/// Converts Anvil's exit status, which is the name of a variant of revm's `InstructionResult`. revm may rename those,
/// so the name itself is never stored.
fn halt_of(exit: &str) -> Halt {
    match exit {
        "InvalidFEOpcode" => Halt::InvalidOpcode,
        "OpcodeNotFound" | "NotActivated" => Halt::UndefinedOpcode,
        "InvalidJump" => Halt::InvalidJump,
        "StackUnderflow" => Halt::StackUnderflow,
        "StackOverflow" => Halt::StackOverflow,
        "CreateContractSizeLimit" => Halt::CodeSize,
        "PrecompileError" => Halt::Precompile(None),
        _ if exit == "OutOfGas" || exit.ends_with("OOG") => Halt::OutOfGas,
        _ => Halt::Other("exceptional halt".into()),
    }
}

/// Extracts the original code from revm's serialized `Bytecode`, which pads legacy code and stores an EIP-7702
/// delegation as its target address.
fn code_of(code: &Value) -> Option<Bytes> {
    if let Ok(address) = Address::deserialize(&code["Eip7702"]["delegated_address"]) {
        return Some([&[0xef, 0x01, 0x00], address.as_slice()].concat().into());
    }
    let padded = Bytes::deserialize(&code["LegacyAnalyzed"]["bytecode"]).ok()?;
    padded.get(..code["LegacyAnalyzed"]["original_len"].as_u64()? as usize).map(Bytes::copy_from_slice)
}
