//! The latest block, and accounts after it.

use alloy_primitives::{Address, B256, Bytes, U64, U256};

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
        self.request("eth_accounts", ())
    }

    /// The key of an unlocked account that the chain started with, for a signer of your own.
    pub fn private_key(&self, address: Address) -> Result<B256, Error> {
        self.request("devnode_privateKey", [address])
    }

    /// The number of the latest block.
    pub fn block_number(&self) -> Result<u64, Error> {
        Ok(self.node.chain.view().head().number())
    }

    /// The time of the latest block, in seconds since 1970.
    pub fn timestamp(&self) -> u64 {
        self.node.chain.view().head().header.timestamp
    }

    /// In wei.
    pub fn balance(&self, address: Address) -> Result<U256, Error> {
        self.request("eth_getBalance", [address])
    }

    /// It does not count pooled transactions.
    pub fn nonce(&self, address: Address) -> Result<u64, Error> {
        Ok(self.request::<U64>("eth_getTransactionCount", [address])?.to())
    }

    /// Empty for an account that is no contract.
    pub fn code(&self, address: Address) -> Result<Bytes, Error> {
        self.request("eth_getCode", [address])
    }

    /// The value of a storage slot.
    pub fn storage(&self, address: Address, slot: U256) -> Result<U256, Error> {
        self.request("eth_getStorageAt", (address, slot))
    }
}
