use std::path::PathBuf;

use super::Kind::{One, Switch};
use super::{OptionSpec, to};
use crate::values::read;

pub(super) const STORAGE: &[OptionSpec] = &[
    OptionSpec::new(
        "database.dbPath db db_path",
        One("DIR"),
        "Keep the chain in this folder, and go on from it",
        to!(storage.database),
    )
    .rust("database(folder: impl AsRef<Path>)", "folder.as_ref().display()"),
    OptionSpec::new("database.sync", Switch, "Put each change on the disk before its reply", to!(storage.sync))
        .rust("sync_database(on: bool)", "on"),
    OptionSpec::new(
        "database.repair",
        Switch,
        "Open a damaged database as it was before the damage",
        to!(storage.repair),
    )
    .rust("repair_database(on: bool)", "on"),
    OptionSpec::new("state", One("FILE"), "Load this dump if it exists, and write it at the end", |options, text| {
        let file = dump_file(text)?;
        (options.storage.load_state, options.storage.dump_state) = (file.exists().then(|| file.clone()), Some(file));
        Ok(())
    })
    .rust("state(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new("load-state", One("FILE"), "Start from a dump of devnode's or of Anvil's", |options, text| {
        dump_file(text).map(|file| options.storage.load_state = Some(file))
    })
    .rust("load_state(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new("dump-state", One("FILE"), "Write a dump at the end", |options, text| {
        dump_file(text).map(|file| options.storage.dump_state = Some(file))
    })
    .rust("dump_state(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new(
        "state-interval",
        One("SECONDS"),
        "Write the dump at this interval too",
        to!(storage.dump_interval),
    )
    .rust("dump_interval(interval: Duration)", "interval.as_secs_f64()")
    .rust_doc("Writes the dump at this interval too.")
    .js_type("number | string"),
    OptionSpec::new(
        "chain.recentBlocks",
        One("COUNT"),
        "How many blocks stay unpacked, for the fastest reads of their states [default: 4096]",
        to!(dialect.chain.recent_blocks),
    )
    .rust("recent_blocks(count: usize)", "count"),
];

/// Parses the path of a state dump. As in Anvil, a folder stands for the `state.json` in it.
fn dump_file(text: &str) -> Result<PathBuf, String> {
    read(text).map(|path: PathBuf| if path.is_dir() { path.join("state.json") } else { path })
}
