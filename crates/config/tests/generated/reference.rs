//! The manual's page of all options.

use devnode_config::{GROUPS, Kind, OptionSpec};

use crate::{NOTICE, help_and_default, typescript};

const INTRODUCTION: &str = "\
[Options](options.md) says how a flag becomes a variable or a key of `devnode.toml`. The defaults are devnode's own, and a
[dialect](dialects.md) changes some. The last two columns give the option in [the npm package](node.md), and the method of
[the Rust builder](../crates/devnode/README.md).
";

pub(crate) fn render() -> String {
    let mut text = format!("<!-- {NOTICE} -->\n\n# Option reference\n\n{INTRODUCTION}");
    for (heading, options) in GROUPS {
        text += &format!("\n## {heading}\n\n");
        if options.iter().all(OptionSpec::has_effect) {
            text += "| Flag | Also | Meaning | Default | In Node | In Rust |\n| --- | --- | --- | --- | --- | --- |\n";
            text.extend(options.iter().map(row));
        } else {
            text += "| Flag | Also | Why it has no effect |\n| --- | --- | --- |\n";
            text.extend(options.iter().map(|option| format!("| {} | {} |\n", spellings(option), option.help)));
        }
    }
    text
}

fn row(option: &OptionSpec) -> String {
    let (help, default) = help_and_default(option);
    let in_node =
        typescript::place(option).map(|(group, key)| format!("`{}`", format!("{group}.{key}").trim_start_matches('.')));
    let in_rust = option.rust.and_then(|method| Some(format!("`{}`", method.signature.split_once('(')?.0)));
    let [default, in_node, in_rust] = [default, in_node.as_deref(), in_rust.as_deref()].map(Option::unwrap_or_default);
    format!("| {} | {help} | {default} | {in_node} | {in_rust} |\n", spellings(option))
}

/// The first two cells of a row.
fn spellings(option: &OptionSpec) -> String {
    let value = match option.kind {
        Kind::Switch => String::new(),
        Kind::One(value) => format!(" {value}"),
        Kind::Optional(value) => format!(" [{value}]"),
        Kind::Many(value) => format!(" {value}…"),
    };
    let letter = option.letter().map(|letter| format!("`-{letter}`"));
    let others: Vec<_> = letter.into_iter().chain(option.aliases().map(|alias| format!("`--{alias}`"))).collect();
    format!("`--{}{value}` | {}", option.name(), others.join(", "))
}
