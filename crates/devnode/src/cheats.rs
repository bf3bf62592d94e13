//! Changes that no real chain allows.

use alloy_primitives::{Address, B256, Bytes, U256};
use devnode_chain::ChainError;
use devnode_node::{
    AccountCheat, CheatApi, ForkTarget, MineOptions, MiningApi, NodeError, ResetApi, TokenApi, TokenValue, TrustLevel,
};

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
        self.run("anvil_mine", [blocks], |node| MiningApi(node).mine(MineOptions::blocks(blocks)))
    }

    /// Sets a balance in wei.
    pub fn set_balance(&self, address: Address, wei: U256) -> Result<(), Error> {
        self.run("anvil_setBalance", (address, wei), |node| {
            CheatApi(node).update_account(address, &AccountCheat::SetBalance(wei))
        })
    }

    /// Sets an account's nonce.
    pub fn set_nonce(&self, address: Address, nonce: u64) -> Result<(), Error> {
        self.run("anvil_setNonce", (address, nonce), |node| {
            CheatApi(node).update_account(address, &AccountCheat::SetNonce(nonce))
        })
    }

    /// Sets an account's code, and keeps its storage.
    pub fn set_code(&self, address: Address, code: impl Into<Bytes>) -> Result<(), Error> {
        let code = code.into();
        self.run("anvil_setCode", (address, &code), |node| {
            CheatApi(node).update_account(address, &AccountCheat::SetCode(code.clone()))
        })
    }

    /// Sets a storage slot.
    pub fn set_storage(&self, address: Address, slot: U256, value: U256) -> Result<(), Error> {
        self.run("anvil_setStorageAt", (address, slot, value), |node| {
            CheatApi(node).update_account(address, &AccountCheat::SetSlot { key: slot, value })
        })
    }

    /// Sets an ERC-20 balance, by finding the slot that holds it. The token's supply stays.
    pub fn set_token_balance(&self, token: Address, owner: Address, amount: U256) -> Result<(), Error> {
        self.run("anvil_setERC20Balance", (owner, token, amount), |node| {
            TokenApi(node).set(token, TokenValue::Balance { owner }, amount)
        })
    }

    /// Sets an ERC-20 allowance, by finding the slot that holds it.
    pub fn set_token_allowance(
        &self,
        token: Address,
        owner: Address,
        spender: Address,
        amount: U256,
    ) -> Result<(), Error> {
        self.run("anvil_setERC20Allowance", (owner, spender, token, amount), |node| {
            TokenApi(node).set(token, TokenValue::Allowance { owner, spender }, amount)
        })
    }

    /// Lets an address send without its key.
    pub fn impersonate(&self, address: Address) -> Result<(), Error> {
        self.run("anvil_impersonateAccount", [address], |node| node.keyring().set_impersonated(address, true).map(drop))
    }

    /// Ends [`Self::impersonate`].
    pub fn stop_impersonating(&self, address: Address) -> Result<(), Error> {
        self.run("anvil_stopImpersonatingAccount", [address], |node| {
            node.keyring().set_impersonated(address, false).map(drop)
        })
    }

    /// Moves the time of the blocks to come.
    pub fn increase_time(&self, seconds: u64) -> Result<(), Error> {
        self.run("evm_increaseTime", [seconds], |node| {
            CheatApi(node).increase_time(seconds.try_into().unwrap_or(i64::MAX)).map(drop)
        })
    }

    /// Gives the next block this timestamp. Time goes on from there.
    pub fn set_next_timestamp(&self, seconds: u64) -> Result<(), Error> {
        self.run("evm_setNextBlockTimestamp", [seconds], |node| CheatApi(node).set_next_timestamp(seconds))
    }

    /// Gives the next block this base fee, in wei.
    pub fn set_next_base_fee(&self, wei: u64) -> Result<(), Error> {
        self.run("anvil_setNextBlockBaseFeePerGas", [wei], |node| MiningApi(node).set_next_base_fee(wei))
    }

    /// Gives the next block this `PREVRANDAO`.
    pub fn set_next_prev_randao(&self, value: B256) -> Result<(), Error> {
        self.run("anvil_setPrevRandao", [value], |node| MiningApi(node).set_next_prev_randao(value))
    }

    /// Sets who gets the tips.
    pub fn set_coinbase(&self, address: Address) -> Result<(), Error> {
        self.run("anvil_setCoinbase", [address], |node| MiningApi(node).set_coinbase(address))
    }

    /// Sets the gas limit of the blocks to come.
    pub fn set_block_gas_limit(&self, gas: u64) -> Result<(), Error> {
        self.run("anvil_setBlockGasLimit", [gas], |node| MiningApi(node).set_block_gas_limit(gas))
    }

    /// Sets the chain id of the blocks to come.
    pub fn set_chain_id(&self, id: u64) -> Result<(), Error> {
        self.run("anvil_setChainId", [id], |node| CheatApi(node).set_chain_id(id))
    }

    /// Sets whether each send is mined at once.
    pub fn set_automine(&self, on: bool) -> Result<(), Error> {
        self.run("anvil_setAutomine", [on], |node| MiningApi(node).set_automine(on))
    }

    /// Takes a transaction out of the pool, if it is there.
    pub fn drop_transaction(&self, hash: B256) -> Result<(), Error> {
        self.run("anvil_dropTransaction", [hash], |node| match CheatApi(node).drop_transaction(hash) {
            Err(NodeError::Chain(ChainError::Mined(_))) => Ok(()),
            dropped => dropped.map(drop),
        })
    }

    /// Takes the last blocks off the chain. Their transactions are gone.
    pub fn roll_back(&self, blocks: u64) -> Result<(), Error> {
        self.run("anvil_rollback", [blocks], |node| CheatApi(node).roll_back(blocks))
    }

    /// Starts again from genesis, or from the block of a fork. Every snapshot is spent.
    pub fn reset(&self) -> Result<(), Error> {
        self.run("anvil_reset", (), |node| ResetApi(node).reset(Some(ForkTarget::default()), TrustLevel::User))
    }
}
