//! The builder's methods.

use devnode_config::{GROUPS, Kind, OptionSpec, RustMethod};

use crate::{NOTICE, help_and_default};

const IMPORTS: &str = "\
use std::path::Path;
use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes, U256};

use crate::{Builder, ChainKind, Compat, Hardfork};
";

/// The groups whose options need a cargo feature.
const FEATURES: [(&str, &str); 3] = [("Server", "server"), ("Storage", "database"), ("Fork", "fork")];

pub(crate) fn render() -> String {
    let mut text = format!("// {NOTICE}\n\n{IMPORTS}");
    for (heading, options) in GROUPS {
        let methods: Vec<_> = options.iter().filter_map(|option| Some(method(option, option.rust?))).collect();
        if methods.is_empty() {
            continue;
        }
        text += &format!("\n/// # {heading}\n");
        if let Some((_, feature)) = FEATURES.iter().find(|(group, _)| group == heading) {
            text += &format!("///\n/// These need the feature `{feature}`.\n#[cfg(feature = \"{feature}\")]\n");
        }
        text += &format!("impl Builder {{\n{}}}\n", methods.join("\n"));
    }
    text
}

fn method(option: &OptionSpec, RustMethod { signature, value, doc }: RustMethod) -> String {
    let from_help = || {
        let (help, default) = help_and_default(option);
        let default = default.map(|default| format!(" The default is {default}.")).unwrap_or_default();
        let repeats = if matches!(option.kind, Kind::Many(_)) { " It may be repeated." } else { "" };
        format!("{help}.{default}{repeats}")
    };
    let doc = doc.map_or_else(from_help, String::from);
    let name = option.name();
    let signature = signature.replacen('(', "(self, ", 1);
    format!(
        "    /// {doc}\n    ///\n    /// On the command line: `--{name}`.\n    pub fn {signature} -> Self {{\n        \
         self.option(\"{name}\", {value})\n    }}\n"
    )
}
