use std::path::PathBuf;

/// An option that could not be read. `label` is how the user gave it, such as `--port` or `port in devnode.toml`.
#[derive(Debug, thiserror::Error)]
pub enum OptionError {
    #[error("unknown option {label}: devnode --help lists them{}", feature_hint())]
    Unknown { label: String },
    /// `value` is `None` for options that may hold a private key or a credential.
    #[error("invalid value{} for {label}: {cause}", .value.as_ref().map(|value| format!(" {value:?}")).unwrap_or_default())]
    InvalidValue { option: &'static str, label: String, value: Option<String>, cause: String },
    #[error("{label} takes one value, not a list")]
    UnexpectedList { label: String },
    /// The line's text is not shown, because it may hold a private key or a credential.
    #[error("{} is not valid TOML at line {line}: {cause}", .path.display())]
    Toml { path: PathBuf, line: usize, cause: String },
    #[error(transparent)]
    Read(#[from] devnode_text::ReadError),
}

fn feature_hint() -> &'static str {
    if cfg!(all(feature = "database", feature = "fork", feature = "server")) {
        ""
    } else {
        ", but some need a cargo feature"
    }
}
