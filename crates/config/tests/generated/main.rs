//! The files that follow from the table of options. These tests fail if one is stale, and with `UPDATE=1` write it anew.

mod reference;
mod rust;
mod typescript;

use std::path::Path;

use devnode_config::OptionSpec;

const NOTICE: &str = "Generated from the table in crates/config/src/table. Do not edit.";

fn check(path: &str, wanted: &str) {
    let full = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&full, wanted).unwrap();
    }
    let found = std::fs::read_to_string(full).unwrap().replace("\r\n", "\n");
    assert!(found == wanted, "{path} is stale: run UPDATE=1 cargo test --workspace --test generated");
}

/// Splits an option's help into what it does and its default.
fn help_and_default(option: &OptionSpec) -> (&str, Option<&str>) {
    match option.help.strip_suffix(']').and_then(|help| help.rsplit_once(" [default: ")) {
        Some((help, default)) => (help, Some(default)),
        None => (option.help, None),
    }
}

#[test]
fn the_builders_methods_follow_the_table() {
    check("crates/devnode/src/option_methods.rs", &rust::render());
}

#[test]
fn the_npm_packages_options_follow_the_table() {
    check("packages/devnode/src/option-table.ts", &typescript::render());
}

#[test]
fn the_reference_follows_the_table() {
    check("docs/option-reference.md", &reference::render());
}
