//! The system contracts, which the protocol calls at the start or the end of each block.

use alloy_consensus::Header;
use alloy_eips::{eip2935, eip4788, eip7002, eip7251, eip8282};
use alloy_primitives::{Address, Bytes, U256};
use devnode_state::{Account, FetchError, State};

use crate::{Hardfork, Protocol, Rules};

pub struct SystemContract {
    /// Its name in `eth_config` (EIP-7910).
    pub name: &'static str,
    pub since: Hardfork,
    pub address: Address,
    pub code: &'static Bytes,
    /// The type of the execution layer requests (EIP-7685) that the contract returns at the end of each block.
    pub request_type: Option<u8>,
}

pub static CONTRACTS: [SystemContract; 6] = [
    SystemContract {
        name: "BEACON_ROOTS_ADDRESS",
        since: Hardfork::Cancun,
        address: eip4788::BEACON_ROOTS_ADDRESS,
        code: &eip4788::BEACON_ROOTS_CODE,
        request_type: None,
    },
    SystemContract {
        name: "HISTORY_STORAGE_ADDRESS",
        since: Hardfork::Prague,
        address: eip2935::HISTORY_STORAGE_ADDRESS,
        code: &eip2935::HISTORY_STORAGE_CODE,
        request_type: None,
    },
    SystemContract {
        name: "WITHDRAWAL_REQUEST_PREDEPLOY_ADDRESS",
        since: Hardfork::Prague,
        address: eip7002::WITHDRAWAL_REQUEST_PREDEPLOY_ADDRESS,
        code: &eip7002::WITHDRAWAL_REQUEST_PREDEPLOY_CODE,
        request_type: Some(1),
    },
    SystemContract {
        name: "CONSOLIDATION_REQUEST_PREDEPLOY_ADDRESS",
        since: Hardfork::Prague,
        address: eip7251::CONSOLIDATION_REQUEST_PREDEPLOY_ADDRESS,
        code: &eip7251::CONSOLIDATION_REQUEST_PREDEPLOY_CODE,
        request_type: Some(2),
    },
    SystemContract {
        name: "BUILDER_DEPOSIT_CONTRACT_ADDRESS",
        since: Hardfork::Amsterdam,
        address: eip8282::BUILDER_DEPOSIT_CONTRACT_ADDRESS,
        code: &eip8282::BUILDER_DEPOSIT_CONTRACT_CODE,
        request_type: Some(3),
    },
    SystemContract {
        name: "BUILDER_EXIT_CONTRACT_ADDRESS",
        since: Hardfork::Amsterdam,
        address: eip8282::BUILDER_EXIT_CONTRACT_ADDRESS,
        code: &eip8282::BUILDER_EXIT_CONTRACT_CODE,
        request_type: Some(4),
    },
];

/// Only Ethereum has a consensus layer to make requests to, and Arbitrum makes no system calls.
pub fn contracts(Rules { hardfork, protocol, .. }: Rules) -> impl Iterator<Item = &'static SystemContract> {
    CONTRACTS.iter().filter(move |contract| {
        contract.since <= hardfork
            && match protocol {
                Protocol::Ethereum => true,
                Protocol::Arbitrum { .. } => false,
                _ => contract.request_type.is_none(),
            }
    })
}

/// Whether the empty `block`, which turned `before` into `after`, still worked off requests (EIP-7002, EIP-7251) or
/// lowered their fee. Blocks after it would then change the state too.
pub fn requests_are_draining(before: &State, after: &State, block: &crate::Block) -> Result<bool, FetchError> {
    // Each request costs gas, so a real excess is far below this. A higher one would take too many blocks to drain.
    const MAX_EXCESS: u64 = 100_000;
    for contract in contracts(block.rules()).filter(|contract| contract.request_type.is_some()) {
        if after.code(contract.address)? != *contract.code {
            continue;
        }
        // Slot 0 holds the excess, and slots 2 and 3 the head and the tail of the queue.
        let slot = |state: &State, index: u8| state.slot(contract.address, U256::from(index));
        let queued = slot(after, 3)?.saturating_sub(slot(after, 2)?);
        let has_changed = slot(before, 0)? != slot(after, 0)? || slot(before, 3)? != slot(after, 3)?;
        let backlog = queued.max(slot(after, 0)?);
        if (has_changed || !queued.is_zero()) && backlog < MAX_EXCESS {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Applies the effect of a system call without the EVM, if the contract has its standard code and the call is simple
/// and returns no data. Returns whether it did. This saves up to four EVM executions per block, and saves a forked
/// chain from fetching slots that are only overwritten.
pub(crate) fn apply_directly(
    state: &mut State,
    address: Address,
    input: &[u8],
    header: &Header,
) -> Result<bool, FetchError> {
    /// The length of the ring buffers of EIP-2935 and EIP-4788.
    const RING: u64 = 8191;
    let contract = CONTRACTS.iter().find(|contract| contract.address == address);
    let is_standard = |account: &Account| contract.is_some_and(|contract| account.code_bytes() == *contract.code);
    let Some(has_no_storage) = state.account(address)?.filter(|it| is_standard(it)).map(|it| it.has_no_storage())
    else {
        return Ok(false);
    };
    let word = U256::from_be_slice(input);
    let time = header.timestamp;
    let slots: &[_] = match address {
        eip4788::BEACON_ROOTS_ADDRESS => &[(time % RING, U256::from(time)), (time % RING + RING, word)],
        eip2935::HISTORY_STORAGE_ADDRESS if header.number > 0 => &[((header.number - 1) % RING, word)],
        // With empty storage the request queue is empty, so the call would change nothing and return nothing.
        eip7002::WITHDRAWAL_REQUEST_PREDEPLOY_ADDRESS | eip7251::CONSOLIDATION_REQUEST_PREDEPLOY_ADDRESS => {
            return Ok(has_no_storage);
        }
        _ => return Ok(false),
    };
    state.update(address, |account| slots.iter().for_each(|&(key, value)| account.set_slot(U256::from(key), value)))?;
    Ok(true)
}

/// Returns the hardfork's precompiles, with their names in `eth_config` (EIP-7910).
pub fn precompiles(rules: Rules) -> impl Iterator<Item = (&'static str, Address)> {
    let all = rules.protocol.precompiles(rules.hardfork).inner();
    all.iter().map(|(address, precompile)| (precompile.id().name(), *address))
}
