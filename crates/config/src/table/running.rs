use super::Kind::{Many, One, Switch};
use super::{OptionSpec, to};

pub(super) const LOGGING: &[OptionSpec] = &[
    OptionSpec::new(
        "artifacts",
        Many("FILE"),
        "Builds or ABIs to decode with: files or folders [default: build/contracts, artifacts and out]",
        to!(push artifacts),
    ),
    OptionSpec::new("logging.quiet quiet silent q", Switch, "Print only where the node listens", to!(quiet)),
    OptionSpec::new("logging.verbose verbose verbosity v", Switch, "Log each request too", to!(verbose)),
    OptionSpec::new("logging.file", One("FILE"), "Append the log to this file too", to!(log_file)),
    OptionSpec::new(
        "disable-console-log no-console-log",
        Switch,
        "Leave out what contracts print",
        to!(no_console_log),
    ),
];

pub(super) const LIMITS: &[OptionSpec] = &[
    OptionSpec::new("no-cheats", Switch, "Answer only the methods of a real node", to!(no_cheats)),
    OptionSpec::new(
        "limits.batchLength",
        One("COUNT"),
        "The most requests in a batch [default: 100000]",
        to!(limits.batch_length),
    ),
    OptionSpec::new(
        "limits.jsonDepth",
        One("COUNT"),
        "How deep a request may nest [default: 100]",
        to!(limits.json_depth),
    ),
    OptionSpec::new(
        "limits.replySize",
        One("BYTES"),
        "The largest reply or trace [default: 1 GiB]",
        to!(limits.reply_size),
    ),
    OptionSpec::new(
        "limits.callTime",
        One("SECONDS"),
        "The longest call, estimate, trace or transaction [default: 30]",
        to!(dialect.chain.runtime.time_limit),
    ),
    OptionSpec::new("limits.filters", One("COUNT"), "The most filters [default: 50000]", to!(limits.filters)),
    OptionSpec::new(
        "limits.subscriptions",
        One("COUNT"),
        "The most subscriptions [default: 50000]",
        to!(limits.subscriptions),
    ),
    OptionSpec::new("limits.branches", One("COUNT"), "The most branches [default: 1024]", to!(limits.branches)),
    OptionSpec::new(
        "limits.blocksAtOnce",
        One("COUNT"),
        "The most blocks that one request mines [default: 10^12, or 10^6 with --miner.mineEveryBlock]",
        to!(dialect.chain.blocks_at_once),
    ),
    OptionSpec::new(
        "limits.poolSize",
        One("COUNT"),
        "The most pooled transactions [default: 200000]",
        to!(dialect.chain.pool_size),
    ),
];
