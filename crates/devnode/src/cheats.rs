//! Changes that no real chain allows.

use alloy_primitives::{Address, B256, Bytes, U256};
use serde::Serialize;
use serde::de::IgnoredAny;
use serde_json::json;

use crate::{Devnode, Error};

/// Only [`Self::mine`] mines. [`Self::request`] reaches the rarer cheats.
///
/// ```
/// use devnode::{Address, Devnode, TransactionRequest, U256};
///
/// let (chain, whale) = (Devnode::new(), Address::repeat_byte(0x77));
/// chain.set_balance(whale, U256::from(10).pow(U256::from(18)))?;
/// chain.impersonate(whale)?;
/// chain.set_next_timestamp(4_000_000_000)?;
///
/// chain.send(TransactionRequest::default().from(whale).to(Address::ZERO))?;
/// assert_eq!((chain.nonce(whale)?, chain.timestamp()), (1, 4_000_000_000));
/// # Ok::<(), devnode::Error>(())
/// ```
impl Devnode {
    /// Mines this many blocks.
    pub fn mine(&self, blocks: u64) -> Result<(), Error> {
        self.cheat("anvil_mine", [blocks])
    }

    /// Sets a balance in wei.
    pub fn set_balance(&self, address: Address, wei: U256) -> Result<(), Error> {
        self.cheat("anvil_setBalance", (address, wei))
    }

    /// Sets an account's nonce.
    pub fn set_nonce(&self, address: Address, nonce: u64) -> Result<(), Error> {
        self.cheat("anvil_setNonce", (address, nonce))
    }

    /// Sets an account's code, and keeps its storage.
    pub fn set_code(&self, address: Address, code: impl Into<Bytes>) -> Result<(), Error> {
        self.cheat("anvil_setCode", (address, code.into()))
    }

    /// Sets a storage slot.
    pub fn set_storage(&self, address: Address, slot: U256, value: U256) -> Result<(), Error> {
        self.cheat("anvil_setStorageAt", (address, slot, value))
    }

    /// Sets an ERC-20 balance, by finding the slot that holds it. The token's supply stays.
    pub fn set_token_balance(&self, token: Address, owner: Address, amount: U256) -> Result<(), Error> {
        self.cheat("anvil_setERC20Balance", (owner, token, amount))
    }

    /// Sets an ERC-20 allowance, by finding the slot that holds it.
    pub fn set_token_allowance(
        &self,
        token: Address,
        owner: Address,
        spender: Address,
        amount: U256,
    ) -> Result<(), Error> {
        self.cheat("anvil_setERC20Allowance", (owner, spender, token, amount))
    }

    /// Lets an address send without its key.
    pub fn impersonate(&self, address: Address) -> Result<(), Error> {
        self.cheat("anvil_impersonateAccount", [address])
    }

    /// Ends [`Self::impersonate`].
    pub fn stop_impersonating(&self, address: Address) -> Result<(), Error> {
        self.cheat("anvil_stopImpersonatingAccount", [address])
    }

    /// Moves the time of the blocks to come.
    pub fn increase_time(&self, seconds: u64) -> Result<(), Error> {
        self.cheat("evm_increaseTime", [seconds])
    }

    /// Gives the next block this timestamp. Time goes on from there.
    pub fn set_next_timestamp(&self, seconds: u64) -> Result<(), Error> {
        self.cheat("evm_setNextBlockTimestamp", [seconds])
    }

    /// Gives the next block this base fee, in wei.
    pub fn set_next_base_fee(&self, wei: u64) -> Result<(), Error> {
        self.cheat("anvil_setNextBlockBaseFeePerGas", [wei])
    }

    /// Gives the next block this `PREVRANDAO`.
    pub fn set_next_prev_randao(&self, value: B256) -> Result<(), Error> {
        self.cheat("anvil_setPrevRandao", [value])
    }

    /// Sets who gets the tips.
    pub fn set_coinbase(&self, address: Address) -> Result<(), Error> {
        self.cheat("anvil_setCoinbase", [address])
    }

    /// Sets the gas limit of the blocks to come.
    pub fn set_block_gas_limit(&self, gas: u64) -> Result<(), Error> {
        self.cheat("anvil_setBlockGasLimit", [gas])
    }

    /// Sets the chain id of the blocks to come.
    pub fn set_chain_id(&self, id: u64) -> Result<(), Error> {
        self.cheat("anvil_setChainId", [id])
    }

    /// Sets whether each send is mined at once.
    pub fn set_automine(&self, on: bool) -> Result<(), Error> {
        self.cheat("anvil_setAutomine", [on])
    }

    /// Takes a transaction out of the pool, if it is there.
    pub fn drop_transaction(&self, hash: B256) -> Result<(), Error> {
        self.cheat("anvil_dropTransaction", [hash])
    }

    /// Takes the last blocks off the chain. Their transactions are gone.
    pub fn roll_back(&self, blocks: u64) -> Result<(), Error> {
        self.cheat("anvil_rollback", [blocks])
    }

    /// Starts again from genesis, or from the block of a fork. Every snapshot is spent.
    pub fn reset(&self) -> Result<(), Error> {
        self.cheat("anvil_reset", [json!({ "forking": {} })])
    }

    fn cheat(&self, method: &str, params: impl Serialize) -> Result<(), Error> {
        self.request(method, params).map(|IgnoredAny| ())
    }
}
