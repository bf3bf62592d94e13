//! Finds the definition that a type's name stands for.
//!
//! The paths of imports are not followed, as remappings are not always known. So a name that is not defined in its own
//! source must have just one definition in the build that it could mean.

use devnode_contracts::outline::{Shape, TypeDefinition};
use devnode_contracts::{Source, Sources};

/// Where a type is named.
#[derive(Clone, Copy)]
pub(crate) struct Namespace<'a> {
    /// All sources of the build.
    pub(crate) sources: &'a Sources,
    pub(crate) source: &'a Source,
    pub(crate) contract: Option<&'a str>,
}

/// A definition, with the namespace in which the types of its members are named.
pub(crate) type Resolved<'a> = (&'a TypeDefinition, Namespace<'a>);

impl<'a> Namespace<'a> {
    pub(crate) fn resolve(self, path: &'a [String]) -> Result<Resolved<'a>, &'static str> {
        let mut path: Vec<_> = path.iter().map(String::as_str).collect();
        let alias = self.source.outline().aliases.iter().find(|(alias, _)| Some(&&**alias) == path.first());
        match alias {
            Some((_, Some(symbol))) => path[0] = symbol,
            Some((_, None)) => _ = path.remove(0),
            None => {}
        }
        let name = path.pop().unwrap_or_default();
        let mut found = self.all_named(name);
        let is_own = |(_, namespace): &Resolved<'_>| std::ptr::eq(namespace.source, self.source);
        found.retain(|it| alias.is_none() || !is_own(it));

        // A contract's own and inherited types hide those outside contracts.
        let owner = path.last().copied().or(self.contract.filter(|_| alias.is_none()));
        if found.len() > 1 {
            let lineage = self.lineage(owner);
            let is_member = |(it, _): &Resolved<'_>| it.contract.as_deref().is_some_and(|it| lineage.contains(&it));
            let is_in_contract = !path.is_empty() || found.iter().any(is_member);
            found.retain(|it| if is_in_contract { is_member(it) } else { it.0.contract.is_none() });
        }
        if found.iter().any(is_own) {
            found.retain(is_own);
        }
        match found[..] {
            [] => Err("its type is not in the build's sources"),
            [only] => Ok(only),
            [first, ..] if found.iter().all(|(it, _)| matches!(it.shape, Shape::Contract { .. })) => Ok(first),
            _ => Err("several types have the name of its type"),
        }
    }

    fn all_named(self, name: &str) -> Vec<Resolved<'a>> {
        let mentioning = self.sources.values().filter(|source| source.text.contains(name));
        let types = mentioning.flat_map(|source| source.outline().types.iter().map(move |it| (it, &**source)));
        let named = types.filter(|(it, _)| it.name == name);
        named.map(|(it, source)| (it, Self { source, contract: it.contract.as_deref(), ..self })).collect()
    }

    /// The names of a contract and of all that it inherits from.
    fn lineage(self, contract: Option<&'a str>) -> Vec<&'a str> {
        let (mut names, mut next) = (Vec::from_iter(contract), 0);
        while let Some(&name) = names.get(next) {
            for (definition, Self { source, .. }) in self.all_named(name) {
                let Shape::Contract { bases } = &definition.shape else { continue };
                for base in bases {
                    let alias = source.outline().aliases.iter().find(|(alias, _)| alias == base);
                    let base = alias.and_then(|(_, symbol)| symbol.as_deref()).unwrap_or(base);
                    names.extend((!names.contains(&base)).then_some(base));
                }
            }
            next += 1;
        }
        names
    }
}
