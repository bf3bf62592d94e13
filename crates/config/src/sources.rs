//! Gathers options from a file, the environment and the caller. A later source replaces an earlier one's values.

use std::collections::BTreeMap;
use std::path::Path;

use devnode_text as text;

use crate::{Kind, OptionError, OptionSpec, Options, find, table};

const PREFIX: &str = "DEVNODE_";

#[derive(Clone, Default)]
pub struct OptionValues {
    /// Maps an option's canonical name to the label that its source gave it, and to its values.
    values: BTreeMap<&'static str, (String, Vec<String>)>,
    notices: Vec<String>,
}

impl OptionValues {
    /// Replaces the values of an option. `label` is the name that error messages use for it.
    pub fn set(&mut self, option: &'static OptionSpec, label: String, values: Vec<String>) {
        self.values.insert(option.name(), (label, values));
    }

    /// Like [`Self::set`], but finds the option by name, and appends to the values of an option that takes many.
    pub fn add(&mut self, name: &str, value: String) -> Result<(), OptionError> {
        let option = find(name).ok_or_else(|| OptionError::Unknown { label: format!("{name:?}") })?;
        let kept = self.values.remove(option.name()).filter(|_| matches!(option.kind, Kind::Many(_)));
        self.set(
            option,
            option.name().into(),
            kept.into_iter().flat_map(|(_, values)| values).chain([value]).collect(),
        );
        Ok(())
    }

    /// The names of the options that have a value.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.values.keys().copied()
    }

    /// Reads a TOML file. Nested tables stand for the dots in option names. Relative paths in the file are resolved
    /// against the file's folder.
    pub fn read_file(&mut self, path: &Path) -> Result<(), OptionError> {
        let text = text::read(path)?;
        let table: toml::Table = text.parse().map_err(|error| describe(path, &text, &error))?;
        self.read_table(path, "", &table)
    }

    /// Reads the `DEVNODE_*` variables, except those in `own`, which the caller reads itself. The values of an option
    /// that takes many are separated by whitespace.
    pub fn read_environment(&mut self, own: &[&str]) {
        for (name, value) in std::env::vars_os() {
            let name = name.to_string_lossy().into_owned();
            let value = value.to_string_lossy();
            let Some(key) = name.strip_prefix(PREFIX).filter(|_| !own.contains(&&*name) && !value.is_empty()) else {
                continue;
            };
            match find(key) {
                Some(option @ OptionSpec { kind: Kind::Many(_), .. }) => {
                    // An HTTP header contains spaces, so headers are separated by newlines only.
                    let has_spaces = option.kind == Kind::Many("HEADER");
                    let values = value.split(|it: char| it == '\n' || (it.is_whitespace() && !has_spaces));
                    self.set(option, name, values.filter(|one| !one.is_empty()).map(Into::into).collect());
                }
                Some(option) => self.set(option, name, vec![value.into()]),
                None => self.notices.push(format!("{name} is ignored: there is no such option")),
            }
        }
    }

    pub fn into_options(self) -> Result<Options, OptionError> {
        let mut options = Options { notices: self.notices, ..Options::default() };
        for (option, (label, values)) in
            table::all().filter_map(|option| Some((option, self.values.get(option.name())?)))
        {
            let Some(set) = option.set else {
                options.notices.push(format!("{label} has no effect: {}", option.help));
                continue;
            };
            for value in values {
                // Errors do not echo private keys or fork options, because a URL or a header may hold a credential.
                let is_secret = option.name().starts_with("fork.") || option.name() == "wallet.accounts";
                set(&mut options, value).map_err(|cause| OptionError::InvalidValue {
                    option: option.name(),
                    label: label.clone(),
                    value: (!is_secret).then(|| value.clone()),
                    cause,
                })?;
            }
        }
        options.notices.extend(crate::inert::notices(&options));
        Ok(options)
    }

    fn read_table(&mut self, path: &Path, prefix: &str, table: &toml::Table) -> Result<(), OptionError> {
        for (key, value) in table {
            let name = format!("{prefix}{}", key.trim());
            if let toml::Value::Table(inner) = value {
                self.read_table(path, &format!("{name}."), inner)?;
                continue;
            }
            let label = format!("{name} in {}", path.display());
            let option = find(&name).ok_or_else(|| OptionError::Unknown { label: label.clone() })?;
            let items = match value {
                toml::Value::Array(items) if matches!(option.kind, Kind::Many(_)) => &items[..],
                toml::Value::Array(_) => return Err(OptionError::UnexpectedList { label }),
                one => std::slice::from_ref(one),
            };
            let is_path = matches!(option.kind.placeholder(), Some("FILE" | "DIR"));
            let text = |item: &toml::Value| match item {
                toml::Value::String(text) if is_path => path.with_file_name("").join(text.trim()).display().to_string(),
                toml::Value::String(text) => text.clone(),
                other => other.to_string(),
            };
            self.set(option, label, items.iter().map(text).collect());
        }
        Ok(())
    }
}

fn describe(path: &Path, text: &str, error: &toml::de::Error) -> OptionError {
    let line = error.span().map_or(1, |span| text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1);
    OptionError::Toml { path: path.into(), line, cause: error.message().into() }
}
