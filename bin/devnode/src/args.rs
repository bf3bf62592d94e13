//! Reads the command line, the environment and `devnode.toml` into the task to run.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use clap_complete::Shell;
use devnode_config::{Banner, Dialect, GROUPS, Kind, OptionSpec, OptionValues, Options, find};

use crate::Failure;
use crate::{flags, instances};

const CONFIG_VARIABLE: &str = "DEVNODE_CONFIG";
const CONFIG_FILE: &str = "devnode.toml";

pub(crate) enum Task {
    Run(Box<Options>),
    Version(Banner),
    Decode { artifacts: Vec<PathBuf>, hex: String },
    Encode { artifacts: Vec<PathBuf>, function: String, arguments: Vec<String> },
    DebugAdapter,
    ListInstances,
    StopInstances(Vec<String>),
    Completions(Shell),
}

/// Parses the process's arguments. On `--help` or an unknown flag, this prints a message and exits the process.
pub(crate) fn read() -> Result<Task, Failure> {
    let words =
        std::env::args_os().skip(1).map(|word| word.into_string().map_err(|word| format!("{word:?} is not UTF-8")));
    let words: Vec<_> = words.collect::<Result<_, _>>()?;
    // The arguments of `encode` are not normalised, because a function's argument may look like a flag.
    let is_encode = words.first().is_some_and(|first| first == "encode");
    let has_short_seed = words.iter().any(|word| word == "-s");
    let words = if is_encode { words } else { canonical(words) };
    if !is_encode && words.iter().any(|word| word == "--version" || word == "-V") {
        return Ok(Task::Version(program_name().parse::<Dialect>().unwrap_or_default().banner));
    }
    let matches = flags::command().no_binary_name(true).get_matches_from(words);
    Ok(match matches.subcommand().map(|(name, inner)| (name, inner, inner.subcommand())) {
        Some((_, _, Some(("stop", stop)))) => Task::StopInstances(values(stop, "name")),
        Some(("decode", inner, _)) => Task::Decode { artifacts: artifacts(inner), hex: values(inner, "hex").concat() },
        Some(("encode", inner, _)) => Task::Encode {
            artifacts: artifacts(inner),
            function: values(inner, "function").concat(),
            arguments: values(inner, "arguments"),
        },
        Some(("dap", ..)) => Task::DebugAdapter,
        Some(("instances", ..)) => Task::ListInstances,
        Some((_, inner, _)) => Task::Completions(inner.get_one("shell").copied().unwrap_or(Shell::Bash)),
        None => {
            let mut options = options(&matches)?;
            if has_short_seed && options.dialect.banner == Banner::Anvil {
                options.notices.push("-s is Ganache's --wallet.seed here: for Anvil's, write --state-interval".into());
            }
            Task::Run(Box::new(options))
        }
    })
}

pub(crate) fn program_name() -> String {
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    path.file_stem().map_or("devnode".into(), |name| name.to_string_lossy().into())
}

fn options(matches: &ArgMatches) -> Result<Options, Failure> {
    let mut given = OptionValues::default();
    // Tools spawn their node by name, so a binary that is named `ganache`, `hardhat` or `anvil` uses that dialect.
    if let Ok(dialect) = program_name().parse::<Dialect>() {
        given.add("compat", dialect.name.into())?;
    }
    let named =
        matches.get_one::<String>("config").map(PathBuf::from).or(std::env::var_os(CONFIG_VARIABLE).map(Into::into));
    if let Some(path) = named.or(Path::new(CONFIG_FILE).exists().then(|| CONFIG_FILE.into())) {
        given.read_file(&path)?;
    }
    given.read_environment(&[CONFIG_VARIABLE, instances::NAME_VARIABLE]);
    for option in GROUPS.iter().flat_map(|(_, group)| *group) {
        let values = match option.kind {
            Kind::Switch if matches.get_flag(option.name()) => vec!["true".into()],
            Kind::Switch => Vec::from_iter(matches.get_flag(&flags::negation(option)).then(|| "false".into())),
            _ => values(matches, option.name()),
        };
        if !values.is_empty() {
            given.set(option, format!("--{}", option.name()), values);
        }
    }
    Ok(given.into_options()?)
}

fn artifacts(matches: &ArgMatches) -> Vec<PathBuf> {
    values(matches, "artifacts").into_iter().map(Into::into).collect()
}

fn values(matches: &ArgMatches, id: &str) -> Vec<String> {
    matches.get_many(id).into_iter().flatten().cloned().collect()
}

/// Rewrites the many spellings of a flag that Ganache's parser accepts into the one that clap is given.
fn canonical(words: Vec<String>) -> Vec<String> {
    let mut words = words.into_iter().peekable();
    let mut canonical = Vec::new();
    let mut has_fork_url = false;
    while let Some(word) = words.next() {
        if word == "-?" || (word == "-h" && words.peek().is_none_or(|next| next.starts_with('-'))) {
            return vec!["--help".into()];
        }
        // Ganache lists this spelling in its help.
        let word = if word == "--😈" { "--detach".into() } else { word };
        let (name, value) = word.split_once('=').map_or((&*word, None), |(name, value)| (name, Some(value)));
        let found =
            name.strip_prefix("--").or(name.strip_prefix('-').filter(|letter| letter.len() == 1)).and_then(lookup);
        // As in Anvil, each --fork-url after the first adds an endpoint.
        let is_another_url = name == "--fork-url" && std::mem::replace(&mut has_fork_url, true);
        let found = if is_another_url { lookup("fork.fallbackUrls") } else { found };
        let truth = |text: &str| text.to_ascii_lowercase().parse::<bool>().ok();
        canonical.push(match (found, value) {
            (Some((option, is_negated)), _)
                if option.kind == Kind::Switch && value.is_none_or(|value| truth(value).is_some()) =>
            {
                let stated = value.and_then(truth).or_else(|| truth(&words.next_if(|next| truth(next).is_some())?));
                let is_on = stated.unwrap_or(true) != is_negated;
                format!("--{}", if is_on { option.name().into() } else { flags::negation(option) })
            }
            (Some((option, _)), Some(value)) => format!("--{}={value}", option.name()),
            (Some((option, _)), None) => format!("--{}", option.name()),
            (None, _) => word,
        });
    }
    canonical
}

/// Finds the option for a flag name, and returns whether the name negates a switch with a `no` prefix.
fn lookup(name: &str) -> Option<(&'static OptionSpec, bool)> {
    let negated =
        || find(name.strip_prefix("no")?).filter(|option| option.kind == Kind::Switch).map(|option| (option, true));
    find(name).map(|option| (option, false)).or_else(negated)
}
