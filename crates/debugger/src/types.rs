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

const ABSENT: &str = "its type is not in the build's sources";
const AMBIGUOUS: &str = "several types have the name of its type";

impl<'a> Namespace<'a> {
    pub(crate) fn resolve(self, path: &'a [String]) -> Result<Resolved<'a>, &'static str> {
        let is_module = |name: &String| self.alias(name) == Some(None);
        match path {
            [module, name] if is_module(module) => only(self.outside_contracts(name, false)),
            [module, contract, name] if is_module(module) => {
                only(members(only(self.outside_contracts(contract, false))?, name)?)
            }
            [contract, name] => only(members(only(self.visible(contract)?)?, name)?),
            [name] => {
                // A contract's own and inherited types hide those outside it.
                let is_any_member = self.all_named(name).any(|(it, _)| it.contract.is_some());
                let members = match self.contract.filter(|_| is_any_member) {
                    Some(contract) => members(only(self.outside_contracts(contract, true))?, name)?,
                    None => Vec::new(),
                };
                let found = if members.is_empty() { self.visible(name)? } else { members };
                // Whichever contract it is, its value is an address.
                let is_contract = found.iter().all(|(it, _)| matches!(it.shape, Shape::Contract { .. }));
                only(found.into_iter().take(if is_contract { 1 } else { usize::MAX }).collect())
            }
            _ => Err(ABSENT),
        }
    }

    /// The definitions outside contracts that a name may stand for in this source.
    fn visible(self, name: &str) -> Result<Vec<Resolved<'a>>, &'static str> {
        let own = self.outside_contracts(name, true);
        let is_alias_elsewhere = || self.mentioning(name).any(|source| Self { source, ..self }.alias(name).is_some());
        match self.alias(name) {
            Some(symbol) => Ok(self.outside_contracts(symbol.ok_or(ABSENT)?, false)),
            None if !own.is_empty() => Ok(own),
            // An import of that whole source would bring the alias along.
            None if is_alias_elsewhere() => Err(AMBIGUOUS),
            None => Ok(self.outside_contracts(name, false)),
        }
    }

    fn alias(self, name: &str) -> Option<Option<&'a str>> {
        self.source.outline().aliases.iter().find(|(alias, _)| alias == name).map(|(_, symbol)| symbol.as_deref())
    }

    /// Those of this source, or those of all the others.
    fn outside_contracts(self, name: &str, is_own: bool) -> Vec<Resolved<'a>> {
        let is_wanted = |(it, namespace): &Resolved<'_>| {
            it.contract.is_none() && std::ptr::eq(namespace.source, self.source) == is_own
        };
        self.all_named(name).filter(is_wanted).collect()
    }

    fn mentioning(self, name: &str) -> impl Iterator<Item = &'a Source> {
        self.sources.values().map(|source| &**source).filter(move |source| source.text.contains(name))
    }

    fn all_named(self, name: &str) -> impl Iterator<Item = Resolved<'a>> {
        let types = self.mentioning(name).flat_map(|source| source.outline().types.iter().map(move |it| (it, source)));
        let named = types.filter(move |(it, _)| it.name == name);
        named.map(move |(it, source)| (it, Self { source, contract: it.contract.as_deref(), ..self }))
    }
}

/// The type of this name in a contract or in its bases. A base's name may fit several contracts, and then it fails if one
/// of those has such a type.
fn members<'a>(contract: Resolved<'a>, name: &str) -> Result<Vec<Resolved<'a>>, &'static str> {
    let (mut lineage, mut next) = (vec![(contract, true)], 0);
    let mut is_in_doubt = false;
    while let Some(&((definition, namespace), is_sure)) = lineage.get(next) {
        let mut types = namespace.source.outline().types.iter();
        match types.find(|it| it.name == name && it.contract.as_ref() == Some(&definition.name)) {
            Some(member) if is_sure => {
                return Ok(vec![(member, Namespace { contract: Some(&definition.name), ..namespace })]);
            }
            member => is_in_doubt |= member.is_some(),
        }
        for base in if let Shape::Contract { bases } = &definition.shape { &bases[..] } else { &[] } {
            let mut found = namespace.visible(base).unwrap_or_else(|_| namespace.outside_contracts(base, false));
            let is_sure = is_sure && found.len() == 1;
            found.retain(|(it, _)| {
                lineage.iter().all(|&((known, _), was_sure)| !std::ptr::eq(known, *it) || (is_sure && !was_sure))
            });
            lineage.extend(found.into_iter().map(|it| (it, is_sure)));
        }
        next += 1;
    }
    if is_in_doubt { Err(AMBIGUOUS) } else { Ok(Vec::new()) }
}

fn only(found: Vec<Resolved<'_>>) -> Result<Resolved<'_>, &'static str> {
    match found[..] {
        [] => Err(ABSENT),
        [only] => Ok(only),
        _ => Err(AMBIGUOUS),
    }
}
