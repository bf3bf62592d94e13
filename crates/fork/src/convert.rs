//! Converts upstream JSON blocks and transactions to devnode's types. Chains differ in their fields, so most fields
//! take a default value when they are missing or malformed.

use alloy_consensus::Header;
use alloy_consensus::transaction::from_eip155_value;

use alloy_primitives::{Address, B256, Signature, U256};
use devnode_evm::{ArbitrumHeader, ChainKind, ChainSpec, SystemTx, Transaction, TransactionRequest, Unsigned};
use serde::de::DeserializeOwned;
use serde_json::Value;

/// Arbitrum's transactions from L1 that mint their value: a deposit, and the retry of a retryable ticket.
const ARBITRUM_DEPOSIT: u8 = 0x64;
const ARBITRUM_RETRY: u8 = 0x68;
/// Those that run as ordinary calls from an L1 account or contract.
const ARBITRUM_CALLS: [u8; 3] = [0x65, 0x66, ARBITRUM_RETRY];

pub(crate) fn read<T: DeserializeOwned>(value: &Value) -> Option<T> {
    T::deserialize(value).ok()
}

pub(crate) fn number<T: TryFrom<U256>>(value: &Value) -> Option<T> {
    read::<U256>(value)?.try_into().ok()
}

pub(crate) fn header(block: &Value) -> Header {
    let hash = |key: &str| read::<B256>(&block[key]);
    let mut header = Header {
        number: number(&block["number"]).unwrap_or(0),
        parent_hash: hash("parentHash").unwrap_or_default(),
        state_root: hash("stateRoot").unwrap_or_default(),
        beneficiary: read(&block["miner"]).unwrap_or_default(),
        timestamp: number::<i64>(&block["timestamp"]).unwrap_or(0).unsigned_abs(),
        gas_limit: number(&block["gasLimit"]).unwrap_or(0),
        gas_used: number(&block["gasUsed"]).unwrap_or(0),
        difficulty: read(&block["difficulty"]).unwrap_or_default(),
        mix_hash: hash("mixHash").unwrap_or_default(),
        base_fee_per_gas: number(&block["baseFeePerGas"]),
        withdrawals_root: hash("withdrawalsRoot"),
        blob_gas_used: number::<u32>(&block["blobGasUsed"]).map(u64::from),
        excess_blob_gas: number::<u32>(&block["excessBlobGas"]).map(u64::from),
        parent_beacon_block_root: hash("parentBeaconBlockRoot"),
        requests_hash: hash("requestsHash"),
        block_access_list_hash: hash("blockAccessListHash"),
        slot_number: number(&block["slotNumber"]),
        extra_data: read(&block["extraData"]).unwrap_or_default(),
        ..Header::default()
    };
    if let Some(l1_block_number) = number(&block["l1BlockNumber"]) {
        ArbitrumHeader { l1_block_number, ..ArbitrumHeader::of(&header) }.write(&mut header);
    }
    header
}

/// Converts an upstream transaction. A type that Ethereum lacks, such as a rollup's deposit, becomes a legacy one.
pub(crate) fn transaction(tx: &Value, spec: &ChainSpec, header: &Header) -> Option<Transaction> {
    let system = system_part(tx, spec.schedule.protocol.kind(), header);
    let ty = number(&tx["type"]).filter(|ty| (0..=4).contains(ty) && system.is_none()).unwrap_or(0);
    let request = TransactionRequest {
        to: read(&tx["to"]),
        value: read(&tx["value"]).unwrap_or_default(),
        input: read(&tx["input"]).or(read(&tx["data"])).unwrap_or_default(),
        gas: number(&tx["gas"]),
        nonce: number(&tx["nonce"]),
        ty: Some(ty),
        gas_price: (ty < 2).then(|| number(&tx["gasPrice"]).filter(|_| system.is_none()).unwrap_or(0)),
        max_fee_per_gas: number(&tx["maxFeePerGas"]).filter(|_| ty >= 2),
        max_priority_fee_per_gas: number(&tx["maxPriorityFeePerGas"]).filter(|_| ty >= 2),
        max_fee_per_blob_gas: number(&tx["maxFeePerBlobGas"]).map(|cap: u128| cap.max(1)),
        access_list: read(&tx["accessList"]).filter(|_| ty >= 1),
        blob_versioned_hashes: read(&tx["blobVersionedHashes"]).unwrap_or_default(),
        authorization_list: read(&tx["authorizationList"]).unwrap_or_default(),
        ..TransactionRequest::default()
    };
    let mut unsigned = request.build(spec, &spec.rules(header)).ok()?;
    let v: u128 = number(&tx["yParity"]).filter(|_| ty > 0).or(number(&tx["v"])).unwrap_or(0);
    let (parity, chain_id) = from_eip155_value(v).unwrap_or((v == 1, None));
    if let Unsigned::Legacy(legacy) = &mut unsigned {
        legacy.chain_id = chain_id.filter(|&id| id == spec.chain_id);
    }
    let signature = Signature::new(read(&tx["r"]).unwrap_or_default(), read(&tx["s"]).unwrap_or_default(), parity);
    let known = Transaction::known(unsigned, signature, read(&tx["hash"])?, read(&tx["from"])?);
    Some(Transaction { system: system.map(Box::new), ..known })
}

/// Recognises a transaction that the chain's protocol made.
fn system_part(tx: &Value, kind: ChainKind, header: &Header) -> Option<SystemTx> {
    let ty = number(&tx["type"]).unwrap_or(0);
    let is_zero = |key: &str| read::<U256>(&tx[key]).is_some_and(|it| it.is_zero());
    let upstream = |mint, uses_nonce| Some(SystemTx::Upstream { ty, mint, uses_nonce });
    match ty {
        SystemTx::DEPOSIT_TYPE => Some(SystemTx::Deposit {
            source_hash: read(&tx["sourceHash"]).unwrap_or_default(),
            mint: number(&tx["mint"]).unwrap_or(0),
            is_system: false,
        }),
        0x64..=0x6a if kind == ChainKind::Arbitrum => {
            let mint = read(&tx["value"]).filter(|_| matches!(ty, ARBITRUM_DEPOSIT | ARBITRUM_RETRY));
            upstream(mint.unwrap_or_default(), ARBITRUM_CALLS.contains(&ty))
        }
        // Polygon's state sync, and whatever else has no gas to run on.
        _ if is_zero("gas") => upstream(U256::ZERO, false),
        // A validator of BSC ends its block with free calls to the system contracts.
        _ if kind == ChainKind::Bsc
            && is_zero("gasPrice")
            && read::<Address>(&tx["from"]) == Some(header.beneficiary) =>
        {
            upstream(U256::ZERO, true)
        }
        _ => None,
    }
}
