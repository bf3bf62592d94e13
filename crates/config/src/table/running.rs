use super::Kind::{Many, One, Switch};
use super::{OptionSpec, to};
use crate::values::read;

pub(super) const LOGGING: &[OptionSpec] = &[
    OptionSpec::new(
        "artifacts",
        Many("FILE"),
        "Builds or ABIs to decode with: files or folders [default: build/contracts, artifacts and out]",
        to!(push artifacts),
    ).rust("artifacts(path: impl AsRef<Path>)", "path.as_ref().display()").rust_doc("Builds or ABIs to decode with: a file or a folder. It may be repeated."),
    OptionSpec::new("logging.quiet quiet silent q", Switch, "Print only where the node listens", to!(quiet)).rust("log(on: bool)", "!on").rust_doc("Prints blocks, calls, stack traces and `console.log`, which a test shows if it fails. It is off by default."),
    OptionSpec::new("logging.verbose verbose verbosity v", Switch, "Log each request too", to!(verbose)).rust("log_requests(on: bool)", "on"),
    OptionSpec::new("logging.file", One("FILE"), "Append the log to this file too", to!(log_file)).rust("log_file(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new(
        "disable-console-log no-console-log",
        Switch,
        "Leave out what contracts print",
        to!(no_console_log),
    ).rust("console_log(on: bool)", "!on").rust_doc("Whether the log has what contracts print. It does by default."),
    OptionSpec::new("coverage logging.coverage", One("FILE"), "Write the coverage of the builds' sources here at the stop, as LCOV", to!(reports.coverage))
        .rust("coverage(path: impl AsRef<Path>)", "path.as_ref().display()")
        .rust_doc("Writes the coverage of the builds' sources here at the stop, as LCOV. The chains of one process add up."),
    OptionSpec::new("coverage-append logging.coverageAppend", Switch, "Add to that file, as several processes must", to!(reports.appends_coverage))
        .rust("append_coverage(on: bool)", "on"),
    OptionSpec::new("gas-report logging.gasReport", Switch, "Print the gas of each function at the stop", to!(reports.prints_gas)),
    OptionSpec::new("gas-report-json logging.gasReportJson", One("FILE"), "Write that report here, as JSON", to!(reports.gas_json))
        .rust("gas_report(path: impl AsRef<Path>)", "path.as_ref().display()")
        .rust_doc("Writes the gas of each function here at the stop, as JSON."),
    OptionSpec::new("gas-report-compare logging.gasReportCompare", One("FILE"), "Fail at the stop if a median is higher than in this saved report", to!(reports.gas_baseline))
        .rust("compare_gas_report(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new("gas-report-tolerance logging.gasReportTolerance", One("PERCENT"), "The rise that is let pass [default: 0]", |options, text| {
        let percent = text.trim().trim_end_matches('%').parse().ok().filter(|percent: &f64| *percent >= 0.0);
        options.reports.gas_tolerance = Some(percent.ok_or("expected a percentage, such as 2.5")?);
        Ok(())
    })
    .rust("gas_report_tolerance(percent: f64)", "percent")
    .js_type("number | string"),
    OptionSpec::new("solc", Many("FILE"), "A solc to verify sources with, or a folder of them [default: svm's, Hardhat's and the PATH's]", |options, text| {
        read(text).map(|path| options.sources.compilers.push(path))
    }),
];

pub(super) const LIMITS: &[OptionSpec] = &[
    OptionSpec::new("no-cheats", Switch, "Answer only the methods of a real node", to!(no_cheats))
        .rust("cheats(on: bool)", "!on")
        .rust_doc("Whether there are cheats. There are by default."),
    OptionSpec::new(
        "limits.batchLength",
        One("COUNT"),
        "The most requests in a batch [default: 100000]",
        to!(limits.batch_length),
    )
    .rust("max_batch_length(count: usize)", "count"),
    OptionSpec::new(
        "limits.jsonDepth",
        One("COUNT"),
        "How deep a request may nest [default: 100]",
        to!(limits.json_depth),
    )
    .rust("max_json_depth(count: usize)", "count"),
    OptionSpec::new(
        "limits.replySize",
        One("BYTES"),
        "The largest reply or trace [default: 1 GiB]",
        to!(limits.reply_size),
    )
    .rust("max_reply_size(bytes: usize)", "bytes"),
    OptionSpec::new(
        "limits.callTime",
        One("SECONDS"),
        "The longest call, estimate, trace or transaction [default: 30]",
        to!(dialect.chain.runtime.time_limit),
    )
    .rust("max_call_time(time: Duration)", "time.as_secs_f64()")
    .rust_doc("The longest call, estimate, trace or transaction.")
    .js_type("number | string"),
    OptionSpec::new("limits.filters", One("COUNT"), "The most filters [default: 50000]", to!(limits.filters))
        .rust("max_filters(count: usize)", "count"),
    OptionSpec::new(
        "limits.subscriptions",
        One("COUNT"),
        "The most subscriptions [default: 50000]",
        to!(limits.subscriptions),
    )
    .rust("max_subscriptions(count: usize)", "count"),
    OptionSpec::new("limits.branches", One("COUNT"), "The most branches [default: 1024]", to!(limits.branches))
        .rust("max_branches(count: usize)", "count"),
    OptionSpec::new(
        "limits.blocksAtOnce",
        One("COUNT"),
        "The most blocks that one request mines [default: 10^12, or 10^6 with --miner.mineEveryBlock]",
        to!(dialect.chain.blocks_at_once),
    )
    .rust("max_blocks_at_once(count: u64)", "count"),
    OptionSpec::new(
        "limits.poolSize",
        One("COUNT"),
        "The most pooled transactions [default: 200000]",
        to!(dialect.chain.pool_size),
    )
    .rust("max_pool_size(count: usize)", "count"),
];
