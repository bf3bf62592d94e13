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
    )
    .rust("accounts(count: u32)", "count"),
    OptionSpec::new(
        "wallet.defaultBalance defaultBalanceEther balance e",
        One("ETHER"),
        "The balance of each account [default: 1000]",
        |options, text| read(text).map(|Ether(wei)| options.balance = Some(wei)),
    )
    .rust("balance(wei: U256)", r#"format!("{wei}e-18")"#)
    .rust_doc("The balance of each account, in wei. The default is 1,000 ether."),
    OptionSpec::new(
        "wallet.mnemonic mnemonic m",
        One("PHRASE"),
        "The BIP-39 phrase [default: test × 11, junk]",
        to!(mnemonic),
    )
    .rust("mnemonic(phrase: &str)", "phrase"),
    OptionSpec::new(
        "wallet.seed seed mnemonic-seed-unsafe s",
        One("TEXT"),
        "Make the phrase of this, as Ganache does",
        |options, text| {
            options.seed = Some(text.into());
            Ok(())
        },
    )
    .rust("seed(text: &str)", "text"),
    OptionSpec::new(
        "wallet.deterministic deterministic d",
        Switch,
        "Use Ganache's well-known accounts",
        to!(deterministic),
    )
    .rust("deterministic(on: bool)", "on"),
    OptionSpec::new(
        "wallet.random mnemonic-random",
        Optional("WORDS"),
        "Make up a phrase, of 12 words",
        |options, text| {
            options.random_mnemonic = read(text).unwrap_or(true);
            if text.trim().parse::<u8>().is_ok_and(|words| words > 1 && words != 12) {
                options.notices.push("the number of words has no effect: a random phrase has 12".into());
            }
            Ok(())
        },
    )
    .rust("random_mnemonic(on: bool)", "on")
    .js_type("boolean"),
    OptionSpec::new(
        "wallet.hdPath hdPath derivation-path",
        One("PATH"),
        "Where to derive [default: m/44'/60'/0'/0]",
        to!(hd_path),
    )
    .rust("derivation_path(path: &str)", "path")
    .js_type("string | readonly string[]"),
    OptionSpec::new(
        "wallet.accounts account",
        Many("KEY,WEI"),
        "Use these keys and balances, and derive none",
        to!(push keys),
    )
    .rust("account(key: B256, wei: U256)", r#"format!("{key},{wei}")"#)
    .rust_doc("Adds an account with this key and balance, and then derives none. It may be repeated.")
    .js_type("readonly AccountOption[]"),
    OptionSpec::new(
        "wallet.keystore keystore",
        Many("FILE"),
        "Add the account of a V3 keystore, or those of a folder",
        to!(push keystores),
    )
    .rust("keystore(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new(
        "wallet.keystorePassword keystore-password",
        One("TEXT"),
        "The keystores' password [default: --wallet.passphrase]",
        |options, text| {
            options.keystore_password = Some(text.into());
            Ok(())
        },
    )
    .rust("keystore_password(password: &str)", "password"),
    OptionSpec::new("wallet.lock secure lock n", Switch, "Start with the accounts locked", to!(lock))
        .rust("locked(on: bool)", "on"),
    OptionSpec::new(
        "wallet.passphrase passphrase",
        One("TEXT"),
        "What unlocks them [default: the empty text]",
        |options, text| {
            options.passphrase = text.into();
            Ok(())
        },
    )
    .rust("passphrase(passphrase: &str)", "passphrase"),
    OptionSpec::new(
        "wallet.unlockedAccounts unlock u",
        Many("ACCOUNT"),
        "Unlock an account by index, or let any address send",
        |options, text| text.split(',').try_for_each(|one| read(one).map(|account| options.unlocked.push(account))),
    )
    .rust("unlock(address: Address)", "address")
    .rust_doc("Lets an address send, with or without its key. It may be repeated.")
    .js_type("readonly (string | number | Uint8Array)[]"),
    OptionSpec::new(
        "wallet.autoImpersonate auto-impersonate auto-unlock",
        Switch,
        "Let every address send",
        to!(impersonate_all),
    )
    .rust("auto_impersonate(on: bool)", "on"),
    OptionSpec::new(
        "wallet.accountKeysPath account_keys_path acctKeys",
        One("FILE"),
        "Write the accounts and keys here, as Ganache does",
        to!(keys_file),
    )
    .rust("keys_file(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new(
        "config-out",
        One("FILE"),
        "Write the accounts, keys and settings here, as Anvil does",
        to!(config_out),
    )
    .rust("config_file(path: impl AsRef<Path>)", "path.as_ref().display()"),
];
