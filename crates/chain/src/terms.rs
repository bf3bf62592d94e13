//! What blocks are searched by.

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256};
use devnode_evm::Block;

const TRANSFER_GAS: u64 = 21_000;

#[derive(Clone, Copy)]
pub enum Term {
    AnyLog,
    LogAddress(Address),
    /// A log's topic, with its position.
    Topic(usize, B256),
    Block(B256),
    Transaction(B256),
    /// An account that a call frame or a reward may be from or to.
    Account(Address),
    Creation(Address),
    /// It stands for every account and creation, in a block with a transaction whose accessed accounts are not known.
    AnyAccount,
    Nonce(Address, u64),
    Blob(B256),
}

impl Term {
    /// Eight bytes that stand for the term. A collision is harmless, because it only makes a search look at one more
    /// block. Databases hold these keys, so they must never change.
    pub fn key(self) -> u64 {
        let (kind, number, word) = match self {
            Self::AnyLog => (0, 0, B256::ZERO),
            Self::LogAddress(address) => (1, 0, address.into_word()),
            Self::Topic(position, topic) => (2, position as u64, topic),
            Self::Block(hash) => (3, 0, hash),
            Self::Transaction(hash) => (4, 0, hash),
            Self::Account(address) => (5, 0, address.into_word()),
            Self::Creation(address) => (6, 0, address.into_word()),
            Self::AnyAccount => (7, 0, B256::ZERO),
            Self::Nonce(sender, nonce) => (8, nonce, sender.into_word()),
            Self::Blob(hash) => (9, 0, hash),
        };
        let parts = [kind, number].into_iter().chain(word.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)));
        parts.fold(0x243f_6a88_85a3_08d3, |key, part| {
            let product = u128::from(key ^ part) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        })
    }

    pub(crate) fn of_logs(block: &Block) -> impl Iterator<Item = Self> {
        block.receipts.iter().flat_map(|receipt| &receipt.logs).flat_map(|log| {
            let topics = log.topics().iter().enumerate().map(|(position, &topic)| Self::Topic(position, topic));
            topics.chain([Self::AnyLog, Self::LogAddress(log.address)])
        })
    }

    /// Yields a block's terms but for those of its logs and of hashes, which recent blocks have indexes of.
    pub(crate) fn of_accounts(block: &Block) -> impl Iterator<Item = Self> {
        let of_transactions = block.transactions.iter().zip(&block.receipts).flat_map(|(tx, receipt)| {
            // Code may use less than a transfer does: by its refunds before London, and under Amsterdam's prices.
            let ran_code = receipt.gas_used != TRANSFER_GAS || !tx.input().is_empty() || tx.system.is_some();
            let reached = receipt.accessed.iter().flat_map(|accessed| &accessed.accounts);
            let created =
                reached.clone().filter(|(_, is_created)| *is_created).map(|&(address, _)| Self::Creation(address));
            let own = [Some(tx.sender), tx.to(), ran_code.then_some(block.header.beneficiary)].into_iter().flatten();
            let blobs = tx.blob_versioned_hashes().into_iter().flatten().map(|&hash| Self::Blob(hash));
            let accounts = own.chain(reached.map(|&(address, _)| address)).map(Self::Account);
            let unknown = (ran_code && receipt.accessed.is_none()).then_some(Self::AnyAccount);
            accounts.chain(created).chain(blobs).chain(unknown).chain([Self::Nonce(tx.sender, tx.nonce())])
        });
        let is_rewarded = !block.header.difficulty.is_zero();
        let miners = [&block.header].into_iter().chain(&block.body.ommers).filter(move |_| is_rewarded);
        of_transactions.chain(miners.map(|header| Self::Account(header.beneficiary)))
    }

    pub fn all_of(block: &Block) -> impl Iterator<Item = Self> {
        let hashes = block.transactions.iter().map(|tx| Self::Transaction(tx.hash())).chain([Self::Block(block.hash)]);
        hashes.chain(Self::of_logs(block)).chain(Self::of_accounts(block))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_tell_similar_terms_apart() {
        let addresses = (0..=255).map(Address::with_last_byte);
        let terms =
            addresses.flat_map(|it| [Term::Account(it), Term::Creation(it), Term::Nonce(it, 0), Term::Nonce(it, 1)]);
        assert_eq!(terms.map(Term::key).collect::<std::collections::BTreeSet<_>>().len(), 1024);
    }
}
