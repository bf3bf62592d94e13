//! The `devnode` command: flags, banner, log, signals and subcommands.

mod abi_tools;
mod args;
mod banner;
mod dap;
mod diagnostics;
mod flags;
mod instances;
mod run;
mod terminal;

use std::process::ExitCode;

use args::Task;

/// An error that ends the command. It is only printed, so its type does not matter.
type Failure = Box<dyn std::error::Error>;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    devnode_platform::process::with_full_stack(run_command)
}

fn run_command() -> ExitCode {
    diagnostics::init();
    let outcome = args::read().and_then(|task| match task {
        Task::Run(options) if options.detach && instances::own_name().is_none() => instances::detach(),
        Task::Run(options) => run::run(*options),
        Task::Version(banner) => {
            terminal::print(&(banner::version(banner) + "\n"));
            Ok(())
        }
        Task::Decode { artifacts, hex } => abi_tools::decode(&artifacts, &hex),
        Task::Encode { artifacts, function, arguments } => abi_tools::encode(&artifacts, &function, &arguments),
        Task::DebugAdapter => dap::serve(),
        Task::ListInstances => instances::list(),
        Task::StopInstances(names) => names.iter().try_for_each(|name| instances::stop(name)),
        Task::Completions(shell) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut flags::command(), args::program_name(), &mut script);
            terminal::print(&String::from_utf8_lossy(&script));
            Ok(())
        }
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
