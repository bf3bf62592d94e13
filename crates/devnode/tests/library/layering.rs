//! The modules of `rpc` and `node` import one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each module by its path, such as `methods::calls`, with its source up to its unit tests.
fn read_modules(folder: &Path, prefix: &str, modules: &mut BTreeMap<String, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        if path.is_dir() {
            read_modules(&path, &format!("{prefix}{stem}::"), modules);
        } else if stem != "lib" {
            let name = if stem == "mod" { prefix.trim_end_matches(':').into() } else { format!("{prefix}{stem}") };
            modules.insert(name, std::fs::read_to_string(&path).unwrap().split("#[cfg(test)]").next().unwrap().into());
        }
    }
}

/// The modules that a module names by a path from `crate`, and those that it declares.
fn imports<'a>(name: &str, modules: &'a BTreeMap<String, String>) -> BTreeSet<&'a str> {
    let source = &modules[name];
    assert!(!source.contains("super::"), "{name} must import by a path from `crate`");
    let named = source.split("crate::").skip(1).map(|path| {
        let owner =
            modules.keys().filter(|module| path.starts_with(&format!("{module}::"))).max_by_key(|module| module.len());
        owner.unwrap_or_else(|| panic!("{name} must import crate::{path:.30} from the module that defines it"))
    });
    let children = modules.keys().filter(|module| module.starts_with(&format!("{name}::")));
    named.chain(children).map(String::as_str).filter(|module| *module != name).collect()
}

#[test]
fn no_modules_of_rpc_or_node_form_a_circle() {
    for name in ["rpc", "node"] {
        let mut modules = BTreeMap::new();
        read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"), "", &mut modules);
        let mut left: BTreeMap<_, _> =
            modules.keys().map(|module| (module.as_str(), imports(module, &modules))).collect();
        assert!(left.values().filter(|imports| !imports.is_empty()).count() > 10, "no imports were found in {name}");
        // Taking away a module that imports none of those left, again and again, empties a graph without a circle.
        while let Some((&leaf, _)) =
            left.iter().find(|(_, imports)| imports.iter().all(|module| !left.contains_key(module)))
        {
            left.remove(leaf);
        }
        assert_eq!(left, BTreeMap::new(), "in {name}");
    }
}
