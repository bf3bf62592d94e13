//! The accounts that a node starts with.

use std::path::{Path, PathBuf};

use alloy_primitives::{Address, U256, utils::Unit};
use devnode_config::{AccountRef, Options};
use devnode_text as text;
use devnode_wallet::{Key, Mnemonic, Wallet, decrypt_keystore};

use crate::error::LaunchError;

const DEFAULT_PHRASE: &str = "test test test test test test test test test test test junk";
const DEFAULT_PATH: &str = "m/44'/60'/0'/0";
/// The seed behind Ganache's `-d`.
const DETERMINISTIC_SEED: &str = "TestRPC is awesome!";

#[derive(Clone)]
pub struct Accounts {
    /// Each key with the balance to give it.
    pub keys: Vec<(Key, U256)>,
    /// Unless the keys were given.
    pub mnemonic: Option<Mnemonic>,
    pub path: String,
    /// Whether the mnemonic is random.
    pub(crate) is_made_up: bool,
}

impl Accounts {
    /// `made_up` is the random mnemonic of an earlier start.
    pub(crate) fn new(options: &Options, made_up: Option<String>) -> Result<Self, LaunchError> {
        let balance = options.balance.unwrap_or(U256::from(options.dialect.ether_each) * Unit::ETHER.wei());
        // Ganache's help writes a path with commas.
        let path = options.hd_path.as_deref().unwrap_or(DEFAULT_PATH).trim_end_matches('/').replace(',', "/");
        let stated = stated_mnemonic(options)?;
        let is_made_up = stated.is_none();
        let random = || made_up.as_deref().map_or_else(Mnemonic::random, Mnemonic::unchecked);
        let mnemonic = options.keys.is_empty().then(|| stated.unwrap_or_else(random));
        let mut keys: Vec<_> = options.keys.iter().map(|&(key, own)| (key, own.unwrap_or(balance))).collect();
        if let Some(mnemonic) = &mnemonic {
            let derived = mnemonic.keys(&path, options.dialect.accounts)?;
            keys.extend(derived.into_iter().map(|key| (key, balance)));
        }
        let password = options.keystore_password.as_ref().unwrap_or(&options.passphrase);
        for file in options.keystores.iter().map(|path| files_at(path)).collect::<Result<Vec<_>, _>>()?.concat() {
            let key = decrypt_keystore(&text::normalize_json(&text::read(&file)?, &[]), password);
            keys.push((
                key.map_err(|error| LaunchError::file(&file, format!("{}: {error}", file.display())))?,
                balance,
            ));
        }
        if let Some(path) = options.genesis.as_ref().filter(|_| options.dialect.genesis_file_is_partial) {
            let mut secret = crate::genesis::secret_keys(path)?;
            secret.retain(|key| keys.iter().all(|(own, _)| own.address() != key.address()));
            // The file gives these accounts their balances.
            keys.extend(secret.into_iter().map(|key| (key, U256::ZERO)));
        }
        Ok(Self { keys, mnemonic, path, is_made_up })
    }

    pub(crate) fn wallet(&self, options: &Options) -> Result<Wallet, LaunchError> {
        let unlocked = options.unlocked.iter().map(|&account| self.address(account)).collect::<Result<Vec<_>, _>>()?;
        let mut wallet = Wallet::default();
        wallet.impersonate_all = options.impersonate_all;
        for (key, _) in &self.keys {
            wallet.add(
                key.address(),
                Some(*key),
                &options.passphrase,
                !options.lock || unlocked.contains(&key.address()),
            );
        }
        unlocked.into_iter().for_each(|address| _ = wallet.add(address, None, &options.passphrase, true));
        wallet.mark_initial_accounts();
        Ok(wallet)
    }

    pub(crate) fn address(&self, account: AccountRef) -> Result<Address, LaunchError> {
        match account {
            AccountRef::Address(address) => Ok(address),
            AccountRef::Index(index) => self.keys.get(index).map(|(key, _)| key.address()).ok_or_else(|| {
                LaunchError::Conflict(format!(
                    "there is no account {index}: the node has {}, counted from 0",
                    self.keys.len()
                ))
            }),
        }
    }
}

/// Nothing if it is to be random.
fn stated_mnemonic(options: &Options) -> Result<Option<Mnemonic>, LaunchError> {
    let seed = options.seed.as_deref().or(options.deterministic.then_some(DETERMINISTIC_SEED));
    if options.seed.is_some() && (options.deterministic || options.mnemonic.is_some()) {
        return Err(LaunchError::Conflict(
            "--wallet.seed cannot go with --wallet.mnemonic or --wallet.deterministic: give one of them".into(),
        ));
    }
    Ok(Some(match (&options.mnemonic, seed) {
        (Some(phrase), _) if options.dialect.checks_mnemonic => Mnemonic::parse(phrase)?,
        (Some(phrase), _) => Mnemonic::unchecked(phrase),
        (None, Some(seed)) => Mnemonic::from_seed(seed),
        (None, None) if options.random_mnemonic || options.dialect.random_mnemonic => return Ok(None),
        (None, None) => Mnemonic::unchecked(DEFAULT_PHRASE),
    }))
}

/// The file itself, or a folder's files that are not hidden, by name.
fn files_at(path: &Path) -> Result<Vec<PathBuf>, LaunchError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let listing = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let listing = listing.map_err(|error| LaunchError::cannot_read(path, error))?;
    let shown = listing.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut files: Vec<_> = shown.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    files.sort();
    Ok(files)
}
