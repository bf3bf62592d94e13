//! The npm package's option types, and the table by which it turns options into flags.

use std::collections::BTreeMap;

use devnode_config::{GROUPS, JsOption, Kind, OptionSpec};

use crate::{NOTICE, help_and_default};

/// Returns an option's group, which may be empty, and its key in that. An option with a dotted name nests as the dots
/// do. Any other has its name in camel case, unless it has no effect.
pub(crate) fn place(option: &OptionSpec) -> Option<(&'static str, String)> {
    if option.js == JsOption::Absent {
        return None;
    }
    if let Some((group, key)) =
        [option.name()].into_iter().chain(option.aliases()).find_map(|name| name.split_once('.'))
    {
        return Some((group, key.into()));
    }
    let mut words = option.name().split('-');
    let first = words.next()?.to_owned();
    option.has_effect().then(|| ("", words.fold(first, |key, word| key + &capitalized(word))))
}

pub(crate) fn render() -> String {
    let mut groups = BTreeMap::<_, BTreeMap<_, _>>::new();
    for option in GROUPS.iter().flat_map(|(_, options)| *options) {
        if let Some((group, key)) = place(option) {
            groups.entry(group).or_default().insert(key, option);
        }
    }

    let mut text =
        format!("// {NOTICE}\nimport type {{ AccountOption, Numeric, Path }} from \"./option-values.js\";\n");
    for (group, options) in &groups {
        text += &format!(
            "\nexport interface {}Flags {{\n",
            capitalized(if group.is_empty() { "ungrouped" } else { group })
        );
        for (key, option) in options {
            let (help, _) = help_and_default(option);
            let prefix = if option.has_effect() { "" } else { "It has no effect: " };
            text += &format!("  /** {prefix}{help}. */\n  {key}?: {};\n", type_of(option));
        }
        text += "}\n";
    }

    text += "\nexport interface FlagSpec {\n  /** It is empty for an option outside the groups. */\n  group: string;\n  key: string;\n  \
             flag: string;\n  isPath: boolean;\n  isList: boolean;\n}\n\nexport const FLAGS: readonly FlagSpec[] = [\n";
    for (group, options) in &groups {
        for (key, option) in options {
            let flag = option.name();
            let is_path = is_path(option);
            let is_list = matches!(option.kind, Kind::Many(_));
            text += &format!(
                "  {{ group: {group:?}, key: {key:?}, flag: {flag:?}, isPath: {is_path}, isList: {is_list} }},\n"
            );
        }
    }
    text + "];\n"
}

fn is_path(option: &OptionSpec) -> bool {
    matches!(option.kind.placeholder(), Some("FILE" | "DIR"))
}

fn type_of(option: &OptionSpec) -> String {
    let item = match (option.js, option.kind.placeholder()) {
        (JsOption::Typed(ty), _) => return ty.into(),
        (_, None) => "boolean",
        _ if is_path(option) => "Path",
        (_, Some("TEXT" | "PHRASE" | "NAME" | "TOKEN" | "ORIGIN")) => "string",
        _ => "Numeric",
    };
    if matches!(option.kind, Kind::Many(_)) { format!("{item} | readonly {item}[]") } else { item.into() }
}

fn capitalized(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}
