//! The latest block, and accounts after it.

use alloy_primitives::{Address, B256, Bytes, U256};
use devnode_node::TrustLevel;

use crate::{Devnode, Error};

/// ```
/// use devnode::{Devnode, U256};
///
/// let chain = Devnode::new();
/// let alice = chain.accounts()?[0];
/// assert_eq!(chain.balance(alice)?, U256::from(10).pow(U256::from(21)));
/// assert_eq!((chain.nonce(alice)?, chain.code(alice)?.len()), (0, 0));
/// # Ok::<(), devnode::Error>(())
/// ```
impl Devnode {
    /// The accounts that the node signs for.
    pub fn accounts(&self) -> Result<Vec<Address>, Error> {
        self.run("eth_accounts", (), |node| Ok(node.accounts()))
    }

    /// The key of an unlocked account that the chain started with, for a signer of your own.
    pub fn private_key(&self, address: Address) -> Result<B256, Error> {
        self.run("devnode_privateKey", [address], |node| node.private_key(address, TrustLevel::User))
    }

    /// The chain id that the next transaction must be signed for.
    pub fn chain_id(&self) -> u64 {
        self.node.view().spec().chain_id
    }

    /// The number of the latest block.
    pub fn block_number(&self) -> Result<u64, Error> {
        Ok(self.node.view().head().number())
    }

    /// The time of the latest block, in seconds since 1970.
    pub fn timestamp(&self) -> u64 {
        self.node.view().head().header.timestamp
    }

    /// The balance of an account, in wei.
    pub fn balance(&self, address: Address) -> Result<U256, Error> {
        self.run("eth_getBalance", [address], |node| Ok(node.view().state().balance(address)?))
    }

    /// The nonce of an account. It does not count pooled transactions.
    pub fn nonce(&self, address: Address) -> Result<u64, Error> {
        self.run("eth_getTransactionCount", [address], |node| Ok(node.view().state().nonce(address)?))
    }

    /// The code of an account. It is empty for an account that is no contract.
    pub fn code(&self, address: Address) -> Result<Bytes, Error> {
        self.run("eth_getCode", [address], |node| Ok(node.view().state().code(address)?))
    }

    /// The value of a storage slot.
    pub fn storage(&self, address: Address, slot: U256) -> Result<U256, Error> {
        self.run("eth_getStorageAt", (address, slot), |node| Ok(node.view().state().slot(address, slot)?))
    }
}
