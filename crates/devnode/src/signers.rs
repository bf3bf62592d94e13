//! alloy's signers for the chain's accounts, for code that signs by itself.

use alloy_primitives::Address;
use alloy_provider::network::EthereumWallet;
use alloy_signer_local::PrivateKeySigner;

use crate::{Devnode, Error};

/// These need the feature `provider`.
///
/// ```
/// let chain = devnode::Devnode::new();
/// let signers = chain.signers()?;
/// assert_eq!(signers[1].address(), chain.accounts()?[1]);
/// assert_eq!(chain.wallet()?.default_signer().address(), signers[0].address());
/// # Ok::<(), devnode::Error>(())
/// ```
impl Devnode {
    /// A signer for an unlocked account that the chain started with. It signs for any chain id.
    pub fn signer(&self, address: Address) -> Result<PrivateKeySigner, Error> {
        let key = self.private_key(address)?;
        Ok(PrivateKeySigner::from_bytes(&key).expect("the node holds only valid keys"))
    }

    /// A signer for each account that the chain started with, in order. A locked account is an error.
    pub fn signers(&self) -> Result<Vec<PrivateKeySigner>, Error> {
        self.shared.running.accounts().keys.iter().map(|(key, _)| self.signer(key.address())).collect()
    }

    /// A wallet with all of [`Self::signers`], for `ProviderBuilder::wallet`. The first account is its default sender.
    pub fn wallet(&self) -> Result<EthereumWallet, Error> {
        let mut signers = self.signers()?.into_iter();
        let mut wallet = signers.next().map(EthereumWallet::new).unwrap_or_default();
        signers.for_each(|signer| wallet.register_signer(signer));
        Ok(wallet)
    }
}
