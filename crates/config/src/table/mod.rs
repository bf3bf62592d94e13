//! Every option: its names, its help, what it sets, and how the Rust and npm libraries offer it.
//!
//! After a change here, run `UPDATE=1 cargo test --workspace --test generated` to update the generated files.

mod chain;
#[cfg(feature = "fork")]
mod fork;
mod ignored;
mod miner;
mod running;
#[cfg(feature = "server")]
mod server;
#[cfg(feature = "database")]
mod storage;
mod wallet;

use crate::Options;

pub struct OptionSpec {
    /// The canonical name, then any aliases and an optional one-letter flag, separated by spaces.
    names: &'static str,
    pub kind: Kind,
    pub help: &'static str,
    /// It is `None` for an option that is accepted but has no effect.
    pub(crate) set: Option<Setter>,
    pub rust: Option<RustMethod>,
    pub js: JsOption,
}

/// The method of the Rust library's builder that sets an option.
#[derive(Clone, Copy)]
pub struct RustMethod {
    /// The method's name, and its parameters after `self`.
    pub signature: &'static str,
    /// A Rust expression over the parameters, whose `Display` output is the option's value.
    pub value: &'static str,
    /// The method's documentation, for cases where the option's help text would mislead.
    pub doc: Option<&'static str>,
}

/// How the npm package offers an option.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JsOption {
    /// The TypeScript type is derived from the option's [`Kind`].
    Usual,
    Typed(&'static str),
    Absent,
}

type Setter = fn(&mut Options, &str) -> Result<(), String>;

/// How many values an option takes. The string is the placeholder for the value in `--help`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Switch,
    One(&'static str),
    /// The value may be omitted, and is then the empty string.
    Optional(&'static str),
    Many(&'static str),
}

/// All options, grouped by their heading in `--help`. They are applied in this order, so `compat` comes first and later
/// options can override the dialect's defaults.
pub static GROUPS: &[(&str, &[OptionSpec])] = &[
    ("Chain", chain::CHAIN),
    ("Miner", miner::MINER),
    ("Wallet", wallet::WALLET),
    #[cfg(feature = "server")]
    ("Server", server::SERVER),
    #[cfg(feature = "database")]
    ("Storage", storage::STORAGE),
    #[cfg(feature = "fork")]
    ("Fork", fork::FORK),
    ("Logging", running::LOGGING),
    ("Limits", running::LIMITS),
    ("Accepted, without effect", ignored::IGNORED),
];

/// Finds an option by any of its names, ignoring case, dots, dashes and underscores. A one-letter name must match
/// exactly.
pub fn find(name: &str) -> Option<&'static OptionSpec> {
    let plain = |name: &str| name.replace(['.', '-', '_'], "").to_ascii_lowercase();
    let wanted = plain(name);
    let is_wanted = |own: &str| if own.len() == 1 { own == name } else { plain(own) == wanted };
    all().find(|option| option.names.split(' ').any(is_wanted))
}

pub(crate) fn all() -> impl Iterator<Item = &'static OptionSpec> {
    GROUPS.iter().flat_map(|(_, group)| *group)
}

impl Kind {
    /// Returns the placeholder for the value in `--help`, or `None` for a switch.
    pub fn placeholder(self) -> Option<&'static str> {
        match self {
            Self::Switch => None,
            Self::One(value) | Self::Optional(value) | Self::Many(value) => Some(value),
        }
    }
}

impl OptionSpec {
    const fn new(names: &'static str, kind: Kind, help: &'static str, set: Setter) -> Self {
        Self { names, kind, help, set: Some(set), rust: None, js: JsOption::Usual }
    }

    const fn rust(self, signature: &'static str, value: &'static str) -> Self {
        Self { rust: Some(RustMethod { signature, value, doc: None }), ..self }
    }

    const fn rust_doc(self, doc: &'static str) -> Self {
        let Some(method) = self.rust else { panic!("`rust` comes before `rust_doc`") };
        Self { rust: Some(RustMethod { doc: Some(doc), ..method }), ..self }
    }

    const fn js_type(self, ty: &'static str) -> Self {
        Self { js: JsOption::Typed(ty), ..self }
    }

    const fn not_in_js(self) -> Self {
        Self { js: JsOption::Absent, ..self }
    }

    pub fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    pub fn aliases(&self) -> impl Iterator<Item = &'static str> {
        self.names.split(' ').skip(1).filter(|name| name.len() > 1)
    }

    pub fn letter(&self) -> Option<char> {
        self.names.split(' ').find(|name| name.len() == 1)?.chars().next()
    }

    pub fn has_effect(&self) -> bool {
        self.set.is_some()
    }
}

/// Makes a setter that parses a value into a field. `!field` stores the negation, and `push field` appends.
macro_rules! to {
    (!$($field:ident).+) => { |options, text| $crate::values::read(text).map(|on: bool| options.$($field).+ = !on) };
    (push $field:ident) => { |options, text| $crate::values::read(text).map(|value| options.$field.push(value)) };
    ($($field:ident).+) => { |options, text| $crate::values::read(text).map(|value| options.$($field).+ = value) };
}
use to;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_finds_its_own_option() {
        for option in all() {
            for name in option.names.split(' ') {
                assert_eq!(find(name).map(OptionSpec::name), Some(option.name()), "{name}");
            }
        }
    }
}
