//! State dumps: JSON with the latest accounts in Anvil's format, and the whole journal under the key `devnode`.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Read, Write};

use alloy_primitives::{Address, B256, Bytes, U64, U256, hex};
use devnode_chain::{ChainView, ChainWriter, Mining, Settings};
use devnode_state::{Account, FetchError, State};
use devnode_text as text;
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use serde::de::{Error as _, IgnoredAny};
use serde::{Deserialize, Serialize, Serializer as _};
use serde_json::{Value, json};

use crate::frames::{self, Connect, DUMP_VERSION, FILE_HEADER_LEN, Notes};
use crate::{DumpError, ForkMismatch, JournalError, anvil};

/// The limit on the decompressed size of a gzipped dump.
const MAX_BYTES: u64 = 4 << 30;
const BUFFER: usize = 64 << 10;

const DUMP_KEYS: [&str; 7] =
    ["accounts", "best_block_number", "devnode", "block", "blocks", "transactions", "historical_states"];
const ACCOUNT_KEYS: [&str; 4] = ["nonce", "balance", "code", "storage"];

#[derive(Deserialize)]
pub struct Dump {
    accounts: BTreeMap<Address, EditedAccount>,
    best_block_number: Option<U64>,
    devnode: Option<DevnodeSection>,
    #[serde(default)]
    pub(crate) blocks: Vec<anvil::Block>,
    #[serde(default)]
    pub(crate) transactions: Vec<anvil::Mined>,
    pub(crate) historical_states: Option<Vec<(B256, anvil::AnvilHistoricalState)>>,
}

/// An account as it is read. People edit these, and a field that they leave out keeps the value that the chain has.
#[derive(Deserialize)]
struct EditedAccount {
    nonce: Option<Number<U64>>,
    balance: Option<Number<U256>>,
    code: Option<Bytes>,
    storage: Option<BTreeMap<Number<U256>, Number<U256>>>,
    #[serde(flatten)]
    unknown: BTreeMap<String, IgnoredAny>,
}

/// A number in hex or in decimal. A whole word of 64 digits is hex even without `0x`, as geth's dumps have it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Number<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Number<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = match Value::deserialize(deserializer)? {
            Value::String(text) if text.trim().is_empty() => {
                return Err(D::Error::custom("an empty string is not a number"));
            }
            Value::String(text) if text.len() == 64 && !text.starts_with("0x") => format!("0x{text}").into(),
            value => value,
        };
        T::deserialize(value).map(Self).map_err(D::Error::custom)
    }
}

#[derive(Default, Serialize)]
pub(crate) struct DumpedAccount {
    #[serde(serialize_with = "as_number")]
    pub(crate) nonce: U64,
    pub(crate) balance: U256,
    pub(crate) code: Bytes,
    pub(crate) storage: BTreeMap<U256, U256>,
}

#[derive(Deserialize)]
struct DevnodeSection {
    version: u32,
    #[serde(default)]
    journal: Value,
}

/// Serializes the chain as a gzipped JSON dump.
pub fn gzipped_dump(view: &ChainView) -> io::Result<Vec<u8>> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    write_dump(view, &mut gzip).and_then(|()| gzip.finish())
}

/// The text is written as it is made, since it is several times the size of the chain.
pub(crate) fn write_dump(view: &ChainView, out: &mut dyn Write) -> io::Result<()> {
    let mut journal = vec![0; FILE_HEADER_LEN];
    frames::write_snapshot(view, &Notes::new(), None, &mut journal)?;
    let file_header = frames::file_header(DUMP_VERSION, journal.len() as u64);
    journal[..FILE_HEADER_LEN].copy_from_slice(&file_header);

    let header = &view.head().header;
    let mut out = BufWriter::with_capacity(BUFFER, out);
    out.write_all(br#"{"accounts":"#)?;
    let mut accounts: Vec<_> = view.state().accounts().collect();
    accounts.sort_unstable_by_key(|account| account.address);
    let accounts = accounts.into_iter().map(|account| (account.address, DumpedAccount::of(account)));
    serde_json::Serializer::new(&mut out).collect_map(accounts)?;
    // These two are for Anvil, which needs the latest header to go on from.
    let (block, blocks) =
        (anvil::block_env(view.head()), json!([{ "header": header, "transactions": [], "ommers": [] }]));
    write!(out, r#","best_block_number":{},"block":{block},"blocks":{blocks},"#, header.number)?;
    write!(out, r#""devnode":{{"version":{DUMP_VERSION},"journal":"0x"#)?;
    journal.chunks(BUFFER).try_for_each(|chunk| out.write_all(hex::encode(chunk).as_bytes()))?;
    out.write_all(br#""}}"#).and_then(|()| out.flush())
}

impl Dump {
    /// Parses a dump written by devnode or Anvil: JSON in UTF-8 or UTF-16, optionally gzipped, and optionally
    /// hex-encoded as `anvil_dumpState` returns it.
    pub fn parse(mut bytes: Vec<u8>) -> Result<Self, DumpError> {
        let invalid = |cause: &dyn std::fmt::Display| DumpError::Invalid(cause.to_string());
        loop {
            if bytes.starts_with(&[0x1f, 0x8b]) {
                let mut unpacked = Vec::new();
                MultiGzDecoder::new(&bytes[..])
                    .take(MAX_BYTES)
                    .read_to_end(&mut unpacked)
                    .map_err(|error| invalid(&error))?;
                if unpacked.len() as u64 == MAX_BYTES {
                    return Err(DumpError::TooLarge { gibibytes: MAX_BYTES >> 30 });
                }
                bytes = unpacked;
            }
            let text = text::decode(bytes).ok_or_else(|| invalid(&"it is not text in UTF-8 or UTF-16"))?;
            match text.trim().trim_matches('"').parse::<Bytes>() {
                Ok(inner) if !inner.is_empty() => bytes = inner.into(),
                _ => return Self::from_json(&text).map_err(DumpError::Invalid),
            }
        }
    }

    fn from_json(json: &str) -> Result<Self, String> {
        let json = text::normalize_json(json, &[&DUMP_KEYS[..], &ACCOUNT_KEYS, &["version", "journal"]].concat());
        let keys: BTreeMap<String, IgnoredAny> = serde_json::from_str(&json).map_err(|error| error.to_string())?;
        text::check_spelling(&keys.keys().map(String::as_str).collect::<Vec<_>>(), &DUMP_KEYS)?;
        let dump: Self = serde_json::from_str(&json).map_err(|error| error.to_string())?;
        for (address, account) in &dump.accounts {
            let is_whole = account.nonce.is_some()
                && account.balance.is_some()
                && account.code.is_some()
                && account.storage.is_some();
            if let Some(key) =
                account.unknown.keys().find(|key| !is_whole || text::closest(key, &ACCOUNT_KEYS).is_some())
            {
                return Err(format!(
                    "the account {address} has the unknown key {key:?}: its keys are {}",
                    ACCOUNT_KEYS.join(", ")
                ));
            }
        }
        Ok(dump)
    }

    /// Rebuilds the chain from a devnode dump's journal, and applies any edits made to the dump's `accounts`. Returns
    /// `None` for an Anvil dump, which has no journal.
    pub fn restore(
        &self,
        connect: Connect<'_>,
        settings: Settings,
        mining: Mining,
        now: std::time::Duration,
    ) -> Result<Option<ChainWriter>, DumpError> {
        let Some(DevnodeSection { version, journal }) = &self.devnode else { return Ok(None) };

        if *version > DUMP_VERSION {
            return Err(JournalError::Newer(*version).into());
        }
        let journal = Bytes::deserialize(journal).map_err(DumpError::JournalNotHex)?;
        let found = frames::read(&journal[..], connect, None)?;
        let chain = found.restorer.finish(settings, mining, now).filter(|_| found.end == found.committed_len);
        let mut chain = chain.ok_or(JournalError::Damaged(found.end))?;
        self.overlay(chain.state_mut())?;
        Ok(Some(chain))
    }

    /// Loads the dump into an existing chain. Accounts that are not in the dump are kept.
    pub fn load_into(&self, chain: &mut ChainWriter) -> Result<(), DumpError> {
        let connect = |point| match chain.upstream() {
            upstream if upstream.map(|it| it.point()) == point => Ok(upstream.cloned()),
            _ => Err(ForkMismatch::OtherFork),
        };
        if let Some(own) = self.restore(&connect, chain.settings().clone(), chain.mining, chain.now())? {
            chain.adopt(&own)?;
            return Ok(());
        }
        let old_state = chain.state().clone();
        let mut state = old_state.clone();
        self.overlay(&mut state)?;
        let height = self.best_block_number.map(|number| number.to());
        if !chain.adopt_blocks(anvil::blocks(self, height, chain.spec(), &state)?, state.clone())? {
            *chain.state_mut() = state;
            let behind = height.unwrap_or(0).saturating_sub(chain.head().number());
            chain.miner().mine_many(behind, Some(0))?;
        }
        // Anvil never lowers a nonce either. Its dumps list only some accounts, so any contract may have stayed.
        chain.keep_nonces_of(&old_state)?;
        Ok(chain.drop_unrunnable()?)
    }

    fn overlay(&self, state: &mut State) -> Result<(), FetchError> {
        for (&address, edited) in &self.accounts {
            let old = state.account_or_empty(address)?;
            let account = DumpedAccount {
                nonce: edited.nonce.map_or(U64::from(old.nonce), |it| it.0),
                balance: edited.balance.map_or(old.balance, |it| it.0),
                code: edited.code.clone().unwrap_or_else(|| old.code_bytes()),
                storage: match &edited.storage {
                    Some(slots) => slots.iter().map(|(key, value)| (key.0, value.0)).collect(),
                    None => DumpedAccount::of(&old).storage,
                },
            };
            account.put(address, state)?;
        }
        Ok(())
    }
}

impl DumpedAccount {
    fn of(account: &Account) -> Self {
        let storage = account.storage().iter_from(&[]).map(|(_, slot)| (slot.key, slot.value)).collect();
        Self { nonce: U64::from(account.nonce), balance: account.balance, code: account.code_bytes(), storage }
    }

    /// Writes this account into `state`. Unchanged values are not written, so that their trie nodes stay shared with
    /// older states.
    pub(crate) fn put(&self, address: Address, state: &mut State) -> Result<(), FetchError> {
        let old = state.account(address)?.map(|account| Self::of(&account)).unwrap_or_default();
        if (old.nonce, old.balance, &old.code, &old.storage) == (self.nonce, self.balance, &self.code, &self.storage) {
            return Ok(());
        }
        state.update(address, |account| {
            (account.nonce, account.balance) = (self.nonce.to(), self.balance);
            if old.code != self.code {
                account.set_code(self.code.clone());
            }
            let gone = old.storage.keys().filter(|key| !self.storage.contains_key(key)).map(|key| (key, &U256::ZERO));
            let changed = self.storage.iter().filter(|(key, value)| old.storage.get(key) != Some(value));
            gone.chain(changed).for_each(|(key, value)| account.set_slot(*key, *value));
        })
    }
}

fn as_number<S: serde::Serializer>(number: &U64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u64(number.to())
}
