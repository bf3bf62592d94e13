//! The cheat methods that change accounts, the clock and the pool, or undo the latest blocks.

use alloy_primitives::{Address, B256, Bytes, Signature, U256};
use devnode_chain::ChainWriter;

use crate::error::{NodeError, Result};
use crate::node::Node;

pub struct CheatApi<'a>(pub &'a Node);

pub enum AccountCheat {
    SetBalance(U256),
    AddBalance(U256),
    SetNonce(u64),
    SetCode(Bytes),
    SetSlot { key: U256, value: U256 },
}

impl CheatApi<'_> {
    /// Changes an account without mining. The next block starts from the changed state.
    pub fn update_account(&self, address: Address, cheat: &AccountCheat) -> Result<()> {
        self.0.write(|writer| self.apply(writer, address, cheat))
    }

    /// Mines a block after the change, as Ganache's `evm_setAccount…` methods do.
    pub fn update_account_and_mine(&self, address: Address, cheat: &AccountCheat) -> Result<()> {
        self.0.write(|writer| {
            self.apply(writer, address, cheat)?;
            writer.miner().mine_empty()?;
            Ok(())
        })
    }

    pub fn set_chain_id(&self, id: u64) -> Result<()> {
        self.change(|writer| writer.spec_mut().chain_id = id)
    }

    /// Makes `ecrecover` and EIP-7702 authorizations take this signature as made by `signer`.
    pub fn impersonate_signature(&self, signature: Signature, signer: Address) -> Result<()> {
        self.change(|writer| _ = writer.spec_mut().signatures.insert(signature, signer))
    }

    /// Returns how many seconds the chain is now ahead of the wall clock, or with a fixed step between blocks,
    /// `seconds`.
    pub fn increase_time(&self, seconds: i64) -> Result<i64> {
        self.0.write(|writer| Ok(writer.increase_time(seconds)?))
    }

    /// Sets the chain's time, or resets it to the wall clock with `None`. Returns the same as [`Self::increase_time`].
    pub fn set_time(&self, time: Option<u64>) -> Result<i64> {
        self.0.write(|writer| {
            let time = time.unwrap_or(writer.now().as_secs());
            let before = writer.next_header(writer.now()).timestamp;
            let offset = writer.set_time(time)?;
            Ok(if self.0.dialect().set_time_returns_advance { time.saturating_sub(before) as i64 } else { offset })
        })
    }

    pub fn set_next_timestamp(&self, timestamp: u64) -> Result<()> {
        self.0.write(|writer| Ok(writer.set_next_timestamp(timestamp, false)?))
    }

    /// Sets a fixed number of seconds between blocks, or clears it with `None`. Returns the previous value.
    pub fn set_timestamp_step(&self, seconds: Option<u32>) -> Result<Option<u64>> {
        self.change(|writer| writer.set_timestamp_step(seconds))
    }

    /// Removes a transaction from the pool, and returns whether it was there. A mined transaction is an error.
    pub fn drop_transaction(&self, hash: B256) -> Result<bool> {
        self.0.write(|writer| Ok(writer.drop_transaction(hash)?))
    }

    pub fn drop_transactions_of(&self, sender: Address) -> Result<()> {
        self.change(|writer| writer.pool_mut().remove_sender(sender))
    }

    pub fn drop_all_transactions(&self) -> Result<()> {
        self.change(|writer| writer.pool_mut().clear())
    }

    /// Takes the last `depth` blocks off the chain. Their transactions do not return to the pool.
    pub fn roll_back(&self, depth: u64) -> Result<()> {
        self.0.write(|writer| Ok(writer.roll_back(depth)?))
    }

    /// Rolls back to the block with this number.
    pub fn set_head(&self, number: u64) -> Result<()> {
        self.0.write(|writer| {
            let to = writer.block(devnode_chain::BlockId::Number(number), writer.now())?.number();
            Ok(writer.roll_back(writer.head().number() - to)?)
        })
    }

    /// Applies one cheat to several accounts, or to none if it fails for any.
    pub fn update_accounts(&self, addresses: &[Address], cheat: &AccountCheat) -> Result<()> {
        self.0.write(|writer| addresses.iter().try_for_each(|&address| self.apply(writer, address, cheat)))
    }

    /// Returns the snapshot's id.
    pub fn snapshot(&self) -> u64 {
        self.0.chain().snapshot()
    }

    /// Reverts to a snapshot, and deletes it and all later ones. Returns whether the snapshot existed.
    pub fn revert(&self, id: u64) -> Result<bool> {
        Ok(self.0.chain().revert(id, false)?)
    }

    /// Like [`Self::revert`], but the snapshot itself can be used again.
    pub fn restore(&self, id: u64) -> Result<bool> {
        Ok(self.0.chain().revert(id, true)?)
    }

    fn change<T>(&self, change: impl Fn(&mut ChainWriter) -> T) -> Result<T> {
        Ok(self.0.chain().write(change)?)
    }

    fn apply(&self, writer: &mut ChainWriter, address: Address, cheat: &AccountCheat) -> Result<()> {
        let mut account = writer.state().account_or_empty(address)?;
        match *cheat {
            AccountCheat::SetBalance(wei) => account.balance = wei,
            AccountCheat::AddBalance(wei) => account.balance = account.balance.saturating_add(wei),
            AccountCheat::SetNonce(new) if new < account.nonce && self.0.dialect().nonces_only_rise => {
                return Err(NodeError::LowerNonce { new, old: account.nonce });
            }
            AccountCheat::SetNonce(nonce) => account.nonce = nonce,
            AccountCheat::SetCode(ref code) => account.set_code(code.clone()),
            AccountCheat::SetSlot { key, value } => account.set_slot(key, value),
        }
        writer.state_mut().insert(account);
        Ok(())
    }
}
