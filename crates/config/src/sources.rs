//! Gathers options from a file, the environment and the caller. A later source replaces an earlier one's values.

use std::collections::BTreeMap;
use std::path::Path;

use devnode_text as text;

use crate::{Kind, OptionSpec, Options, find, table};

const PREFIX: &str = "DEVNODE_";

#[derive(Clone, Default)]
pub struct Given {
    /// By option: what its source called it, and its values.
    values: BTreeMap<&'static str, (String, Vec<String>)>,
    notices: Vec<String>,
}

impl Given {
    /// `label` is how errors name it.
    pub fn set(&mut self, entry: &'static OptionSpec, label: String, values: Vec<String>) {
        self.values.insert(entry.name(), (label, values));
    }

    /// Like [`Self::set`], but by name, and an option that takes many values keeps those that it has.
    pub fn add(&mut self, name: &str, value: String) -> Result<(), String> {
        let hint = if cfg!(all(feature = "database", feature = "fork", feature = "server")) {
            ""
        } else {
            ", but some need a cargo feature"
        };
        let entry = find(name).ok_or_else(|| format!("unknown option {name:?}: devnode --help lists them{hint}"))?;
        let kept = self.values.remove(entry.name()).filter(|_| matches!(entry.kind, Kind::Many(_)));
        self.set(entry, entry.name().into(), kept.into_iter().flat_map(|(_, values)| values).chain([value]).collect());
        Ok(())
    }

    /// Tables nest as the dots in names do. Files that it names are found from its own folder.
    pub fn read_file(&mut self, path: &Path) -> Result<(), String> {
        let text = text::read(path)?;
        let table: toml::Table = text.parse().map_err(|error| describe(path, &text, &error))?;
        self.read_table(path, "", &table)
    }

    /// Many values are separated by spaces. `own` names the variables that the caller reads itself.
    pub fn read_environment(&mut self, own: &[&str]) {
        for (name, value) in std::env::vars_os() {
            let (name, value) = (name.to_string_lossy().into_owned(), value.to_string_lossy());
            let Some(key) = name.strip_prefix(PREFIX).filter(|_| !own.contains(&&*name) && !value.is_empty()) else {
                continue;
            };
            match find(key) {
                Some(entry @ OptionSpec { kind: Kind::Many(_), .. }) => {
                    // A header has spaces of its own.
                    let has_spaces = entry.kind == Kind::Many("HEADER");
                    let values = value.split(|it: char| it == '\n' || (it.is_whitespace() && !has_spaces));
                    self.set(entry, name, values.filter(|one| !one.is_empty()).map(Into::into).collect());
                }
                Some(entry) => self.set(entry, name, vec![value.into()]),
                None => self.notices.push(format!("{name} is ignored: there is no such option")),
            }
        }
    }

    pub fn into_options(self) -> Result<Options, String> {
        let mut options = Options { notices: self.notices, ..Options::default() };
        for (entry, (label, values)) in table::all().filter_map(|entry| Some((entry, self.values.get(entry.name())?))) {
            let Some(set) = entry.set else {
                options.notices.push(format!("{label} has no effect: {}", entry.help));
                continue;
            };
            for value in values {
                // Keys, phrases and URLs are not repeated.
                let is_secret = entry.name().starts_with("fork.") || entry.name() == "wallet.accounts";
                let shown = if !is_secret { format!(" {value:?}") } else { String::new() };
                set(&mut options, value).map_err(|cause| format!("invalid value{shown} for {label}: {cause}"))?;
            }
        }
        Ok(options)
    }

    fn read_table(&mut self, path: &Path, prefix: &str, table: &toml::Table) -> Result<(), String> {
        for (key, value) in table {
            let name = format!("{prefix}{}", key.trim());
            if let toml::Value::Table(inner) = value {
                self.read_table(path, &format!("{name}."), inner)?;
                continue;
            }
            let label = format!("{name} in {}", path.display());
            let entry = find(&name).ok_or_else(|| format!("unknown option {label}: devnode --help lists them"))?;
            let items = match value {
                toml::Value::Array(items) if matches!(entry.kind, Kind::Many(_)) => &items[..],
                toml::Value::Array(_) => return Err(format!("{label} takes one value, not a list")),
                one => std::slice::from_ref(one),
            };
            let is_path = matches!(entry.kind, Kind::One(it) | Kind::Optional(it) | Kind::Many(it) if matches!(it, "FILE" | "DIR"));
            let text = |item: &toml::Value| match item {
                toml::Value::String(text) if is_path => path.with_file_name("").join(text.trim()).display().to_string(),
                toml::Value::String(text) => text.clone(),
                other => other.to_string(),
            };
            self.set(entry, label, items.iter().map(text).collect());
        }
        Ok(())
    }
}

/// Without the line itself, which may hold a key.
fn describe(path: &Path, text: &str, error: &toml::de::Error) -> String {
    let line = error.span().map_or(1, |span| text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1);
    format!("{} is not valid TOML at line {line}: {}", path.display(), error.message())
}
