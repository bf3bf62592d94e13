//! Every option: its names, its help, what it sets, and how the Rust and npm libraries offer it.
//!
//! After a change here, `UPDATE=1 cargo test --workspace --test generated` writes the files that follow from the table.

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
    /// Its own name, then other spellings and perhaps a letter, with spaces between.
    names: &'static str,
    pub kind: Kind,
    pub help: &'static str,
    /// Nothing for an option that is accepted and has no effect.
    pub(crate) set: Option<Setter>,
    pub rust: Option<RustMethod>,
    pub js: JsOption,
}

/// The method of the Rust library's builder that sets an option.
#[derive(Clone, Copy)]
pub struct RustMethod {
    /// Its name and its arguments after `self`.
    pub signature: &'static str,
    /// An expression of the arguments, which displays as the option's value.
    pub value: &'static str,
    /// Its documentation, where the option's help would mislead.
    pub doc: Option<&'static str>,
}

/// How the npm package offers an option.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JsOption {
    /// Its TypeScript type follows from its kind.
    Usual,
    Typed(&'static str),
    Absent,
}

type Setter = fn(&mut Options, &str) -> Result<(), String>;

/// Those that take values hold the placeholder for the help.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Switch,
    One(&'static str),
    /// Given without a value, it gets the empty text.
    Optional(&'static str),
    Many(&'static str),
}

/// By heading. Options are applied in this order, so the dialect comes first and the others can change it.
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

/// Finds an option by any of its names. Letter case, dots, dashes and underscores do not count, except in a letter.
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
    /// What stands for the value in the help. A switch has no value.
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

    #[cfg(any(feature = "fork", feature = "server"))]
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

/// A setter that reads the value into a field, or into its negation.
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
