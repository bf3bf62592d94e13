use std::collections::BTreeSet;

use devnode_rpc::{CHEAT_PREFIXES, method_names};

/// The names in the first column of each table. `*_` stands for each prefix of the cheats.
fn documented() -> BTreeSet<String> {
    let rows = include_str!("../../../../docs/methods.md")
        .lines()
        .filter_map(|line| line.strip_prefix("| ")?.split(" |").next());
    let names = rows.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let spellings = |name: &str| match name.strip_prefix("*_") {
        Some(cheat) => CHEAT_PREFIXES.map(|prefix| format!("{prefix}{cheat}")).into(),
        None => vec![name.to_owned()],
    };
    names.flat_map(spellings).collect()
}

#[test]
fn the_reference_lists_exactly_the_registered_methods() {
    let (documented, registered) = (documented(), method_names().map(String::from).collect::<BTreeSet<_>>());
    assert_eq!(documented.symmetric_difference(&registered).collect::<Vec<_>>(), [""; 0]);
}
