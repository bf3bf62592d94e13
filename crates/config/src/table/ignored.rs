//! The options of Ganache and Anvil that are accepted but have no effect. The help text of each gives the reason.

use super::Kind::{One, Optional, Switch};
use super::{JsOption, Kind, OptionSpec};

const fn ignored(names: &'static str, kind: Kind, help: &'static str) -> OptionSpec {
    OptionSpec { names, kind, help, set: None, rust: None, js: JsOption::Usual }
}

const VALUE: Kind = One("VALUE");
const ALWAYS_KEPT: &str = "all history is kept, unless --prune-history is given";
const ALWAYS_TRACED: &str = "any transaction can be traced, with debug_traceTransaction";

pub(super) const IGNORED: &[OptionSpec] = &[
    ignored("flavor", VALUE, "devnode is always an Ethereum node"),
    ignored("logging.debug debug", Switch, ALWAYS_TRACED),
    ignored("server.wsBinary wsBinary", Optional("VALUE"), "replies are always text frames")
        .js_type(r#"boolean | "auto""#),
    ignored("server.rpcEndpoint rpcEndpoint", VALUE, "every path answers").js_type("string"),
    ignored("server.chunkSize chunkSize", VALUE, "a reply is sent as it is").js_type("number"),
    ignored("keepAliveTimeout", VALUE, "idle connections stay open"),
    ignored("mem", Switch, "there is no report on memory"),
    ignored("steps-tracing tracing", Switch, ALWAYS_TRACED),
    ignored("print-traces enable-trace-printing", Switch, ALWAYS_TRACED),
    ignored("threads jobs j", VALUE, "threads start as requests need them"),
    ignored("max-transactions", VALUE, "only gas limits a block"),
    ignored("max-persisted-states", VALUE, ALWAYS_KEPT),
    ignored("transaction-block-keeper", VALUE, ALWAYS_KEPT),
    ignored("cache-path", VALUE, "old states stay in memory"),
    ignored("memory-limit", VALUE, "a transaction may use 1 GiB"),
    ignored("disable-min-priority-fee no-priority-fee", Switch, "a tip of zero is always enough"),
    ignored("disable-pool-balance-checks", Switch, "a sender must always have the funds"),
    ignored("color", VALUE, "a terminal gets colour, unless NO_COLOR is set"),
    ignored("preserve-historical-states", Switch, "a dump always has every old state"),
    ignored("compute-units-per-second cups", VALUE, "--fork.requestsPerSecond limits the rate"),
    ignored("no-rate-limit no-rpc-rate-limit", Switch, "there is none unless --fork.requestsPerSecond is given"),
    ignored("json md", Switch, "the log is text; --config-out writes JSON"),
];
