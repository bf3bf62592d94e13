//! Builds the clap command from the table of options.

use clap::{Arg, ArgAction, Command, value_parser};
use clap_complete::Shell;
use devnode_config::{GROUPS, Kind, OptionSpec};

const AFTER_HELP: &str = "\
The defaults shown are devnode's own; --compat brings those of Ganache, Hardhat or Anvil.
A switch also takes the forms --switch=false, --switch false and --no-switch.
Each option can be set in devnode.toml, or in a variable such as DEVNODE_SERVER_PORT. A flag wins, then a variable.";

pub(crate) fn command() -> Command {
    let instances = Command::new("instances")
        .about("Manage the nodes that were started with --detach")
        .subcommand_required(true)
        .subcommand(Command::new("list").about("List them"))
        .subcommand(
            Command::new("stop")
                .about("Stop them")
                .arg(Arg::new("name").value_name("NAME").required(true).num_args(1..)),
        );
    let completions = Command::new("completions")
        .about("Print a shell's completions")
        .arg(Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(Shell)));
    let artifacts = Arg::new("artifacts").long("artifacts").value_name("PATH").action(ArgAction::Append);
    let artifacts = artifacts.help("Builds or ABIs: a file or a folder [default: build/contracts, artifacts and out]");
    let decode = Command::new("decode").about("Explain calldata, or a revert's data");
    let decode = decode.args([artifacts.clone(), Arg::new("hex").value_name("HEX").required(true)]);
    let encode = Command::new("encode").about("Print the calldata of a call").args([
        artifacts,
        Arg::new("function").value_name("FUNCTION").required(true).help("A signature, or Contract.name"),
        Arg::new("arguments")
            .value_name("ARGS")
            .num_args(0..)
            .allow_hyphen_values(true)
            .help("Such as 0x…, \"1.5 ether\", [1,2] or (1,true)"),
    ]);
    let dap =
        Command::new("dap").about("Debug a running node's transactions from an editor, by the Debug Adapter Protocol");
    let command = Command::new("devnode")
        .about("A local Ethereum chain, in place of Ganache, Hardhat Network and Anvil")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(AFTER_HELP)
        .max_term_width(120)
        .args_override_self(true)
        .disable_help_flag(true)
        .arg(
            Arg::new("help")
                .long("help")
                .global(true)
                .action(ArgAction::Help)
                .help("Print this; so do -h alone and -?"),
        )
        .arg(
            Arg::new("config")
                .long("config")
                .value_name("FILE")
                .help("Read options from here [default: devnode.toml, if there is one]"),
        )
        .subcommands([decode, encode, dap, instances, completions]);
    GROUPS.iter().fold(command, |command, (heading, group)| {
        command.next_help_heading(heading).args(group.iter().flat_map(flags))
    })
}

/// The id of the hidden flag that turns a switch off.
pub(crate) fn negation(option: &OptionSpec) -> String {
    format!("no-{}", option.name())
}

fn flags(option: &'static OptionSpec) -> Vec<Arg> {
    let flag = Arg::new(option.name()).long(option.name()).short(option.letter()).help(option.help);
    let flag = if option.has_effect() { flag.visible_aliases(option.aliases()) } else { flag };
    match option.kind {
        Kind::Switch => {
            let off = Arg::new(negation(option)).long(negation(option)).hide(true).overrides_with(option.name());
            [flag, off].map(|flag| flag.action(ArgAction::SetTrue)).into()
        }
        Kind::One(value) => vec![flag.value_name(value).allow_negative_numbers(true)],
        Kind::Optional(value) => vec![flag.value_name(value).num_args(0..=1).default_missing_value("")],
        Kind::Many(value) => vec![flag.value_name(value).num_args(1..).action(ArgAction::Append)],
    }
}
