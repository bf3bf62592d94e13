use super::Kind::{Many, One, Optional, Switch};
use super::{OptionSpec, to};
use crate::values::{Ether, read};

const MAX_ACCOUNTS: u32 = 1_000_000;

pub(super) const WALLET: &[OptionSpec] = &[
    OptionSpec::new(
        "wallet.totalAccounts accounts a",
        One("COUNT"),
        "How many accounts to derive [default: 10]",
        |options, text| {
            options.dialect.accounts = read(text)?;
            if options.dialect.accounts > MAX_ACCOUNTS {
                Err(format!("expected at most {MAX_ACCOUNTS}"))
            } else {
                Ok(())
            }
        },
    ),
    OptionSpec::new(
        "wallet.defaultBalance defaultBalanceEther balance e",
        One("ETHER"),
        "The balance of each account [default: 1000]",
        |options, text| read(text).map(|Ether(wei)| options.balance = Some(wei)),
    ),
    OptionSpec::new(
        "wallet.mnemonic mnemonic m",
        One("PHRASE"),
        "The BIP-39 phrase [default: test × 11, junk]",
        to!(mnemonic),
    ),
    OptionSpec::new(
        "wallet.seed seed mnemonic-seed-unsafe s",
        One("TEXT"),
        "Make the phrase of this, as Ganache does",
        |options, text| {
            options.seed = Some(text.into());
            Ok(())
        },
    ),
    OptionSpec::new(
        "wallet.deterministic deterministic d",
        Switch,
        "Use Ganache's well-known accounts",
        to!(deterministic),
    ),
    OptionSpec::new(
        "wallet.random mnemonic-random",
        Optional("WORDS"),
        "Make up a phrase, of 12 words",
        |options, text| {
            options.random_mnemonic = read(text).unwrap_or(true);
            Ok(())
        },
    ),
    OptionSpec::new(
        "wallet.hdPath hdPath derivation-path",
        One("PATH"),
        "Where to derive [default: m/44'/60'/0'/0]",
        to!(hd_path),
    ),
    OptionSpec::new(
        "wallet.accounts account",
        Many("KEY,WEI"),
        "Use these keys and balances, and derive none",
        to!(push keys),
    ),
    OptionSpec::new(
        "wallet.keystore keystore",
        Many("FILE"),
        "Add the account of a V3 keystore, or those of a folder",
        to!(push keystores),
    ),
    OptionSpec::new(
        "wallet.keystorePassword keystore-password",
        One("TEXT"),
        "The keystores' password [default: --wallet.passphrase]",
        |options, text| {
            options.keystore_password = Some(text.into());
            Ok(())
        },
    ),
    OptionSpec::new("wallet.lock secure lock n", Switch, "Start with the accounts locked", to!(lock)),
    OptionSpec::new(
        "wallet.passphrase passphrase",
        One("TEXT"),
        "What unlocks them [default: the empty text]",
        |options, text| {
            options.passphrase = text.into();
            Ok(())
        },
    ),
    OptionSpec::new(
        "wallet.unlockedAccounts unlock u",
        Many("ACCOUNT"),
        "Unlock an account by index, or let any address send",
        |options, text| text.split(',').try_for_each(|one| read(one).map(|account| options.unlocked.push(account))),
    ),
    OptionSpec::new(
        "wallet.autoImpersonate auto-impersonate auto-unlock",
        Switch,
        "Let every address send",
        to!(impersonate_all),
    ),
    OptionSpec::new(
        "wallet.accountKeysPath account_keys_path acctKeys",
        One("FILE"),
        "Write the accounts and keys here, as Ganache does",
        to!(keys_file),
    ),
    OptionSpec::new(
        "config-out",
        One("FILE"),
        "Write the accounts, keys and settings here, as Anvil does",
        to!(config_out),
    ),
];
