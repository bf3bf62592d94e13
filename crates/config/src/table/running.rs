use super::Kind::{Many, One, Optional, Switch};
use super::{Entry, to};
use crate::values::read;

pub(super) const SERVER: &[Entry] = &[
    Entry::new(
        "server.port port p",
        One("PORT"),
        "For HTTP and WebSocket; 0 picks a free one [default: 8545]",
        to!(port),
    ),
    Entry::new(
        "server.host host hostname h",
        Many("HOST"),
        "Where to listen [default: 127.0.0.1 and ::1]",
        |options, text| text.split(',').try_for_each(|one| read(one).map(|host| options.hosts.push(host))),
    ),
    Entry::new("server.ws ws", Switch, "Accept WebSockets [default: true]", to!(!no_websocket)),
    Entry::new(
        "ipc ipcpath server.ipc",
        Optional("FILE"),
        "Listen on a Unix socket too [default: NAME.ipc in the temporary folder, by the dialect's name]",
        |options, text| {
            let usual = || std::env::temp_dir().join(format!("{}.ipc", options.dialect.name));
            options.ipc = read(text).map_or_else(|_| read(text).ok().or(Some(usual())), |on: bool| on.then(usual));
            Ok(())
        },
    ),
    Entry::new(
        "allow-origin server.allowOrigin",
        Many("ORIGIN"),
        "Let this web origin in, beside loopback, wallet extensions and Remix; * lets all in",
        |options, text| text.split(',').try_for_each(|one| read(one).map(|origin| options.origins.push(origin))),
    ),
    Entry::new("no-cheats", Switch, "Answer only the methods of a real node", to!(no_cheats)),
    Entry::new("no-cors", Switch, "Let no web page in", to!(no_cors)),
    Entry::new("detach D", Switch, "Run in the background, and print the instance's name", to!(detach)),
];

pub(super) const LOGGING: &[Entry] = &[
    Entry::new(
        "artifacts",
        Many("FILE"),
        "Builds or ABIs to decode with: files or folders [default: build/contracts, artifacts and out]",
        to!(push artifacts),
    ),
    Entry::new("logging.quiet quiet silent q", Switch, "Print only where the node listens", to!(quiet)),
    Entry::new("logging.verbose verbose verbosity v", Switch, "Log each request too", to!(verbose)),
    Entry::new("logging.file", One("FILE"), "Append the log to this file too", to!(log_file)),
    Entry::new("disable-console-log no-console-log", Switch, "Leave out what contracts print", to!(no_console_log)),
];

pub(super) const LIMITS: &[Entry] = &[
    Entry::new("limits.bodySize", One("BYTES"), "The largest request [default: 128 MiB]", to!(body_size)),
    Entry::new("no-request-size-limit", Switch, "Take requests of any size", |options, text| {
        read(text).map(|on: bool| options.body_size = on.then_some(usize::MAX).or(options.body_size))
    }),
    Entry::new(
        "limits.batchLength",
        One("COUNT"),
        "The most requests in a batch [default: 100000]",
        to!(limits.batch_length),
    ),
    Entry::new("limits.jsonDepth", One("COUNT"), "How deep a request may nest [default: 100]", to!(limits.json_depth)),
    Entry::new("limits.replySize", One("BYTES"), "The largest reply or trace [default: 1 GiB]", to!(limits.reply_size)),
    Entry::new(
        "limits.callTime",
        One("SECONDS"),
        "The longest call, estimate, trace or transaction [default: 30]",
        to!(call_time),
    ),
    Entry::new("limits.filters", One("COUNT"), "The most filters [default: 50000]", to!(limits.filters)),
    Entry::new(
        "limits.subscriptions",
        One("COUNT"),
        "The most subscriptions [default: 50000]",
        to!(limits.subscriptions),
    ),
    Entry::new("limits.backlog", One("BYTES"), "How far a subscriber may fall behind [default: 64 MiB]", to!(backlog)),
    Entry::new("limits.connections", One("COUNT"), "The most open connections [default: 2000]", to!(connections)),
    Entry::new("limits.branches", One("COUNT"), "The most branches [default: 1024]", to!(limits.branches)),
    Entry::new(
        "limits.blocksAtOnce",
        One("COUNT"),
        "The most blocks that one request mines [default: 10^12, or 10^6 with --miner.mineEveryBlock]",
        to!(dialect.chain.blocks_at_once),
    ),
    Entry::new(
        "limits.poolSize",
        One("COUNT"),
        "The most pooled transactions [default: 200000]",
        to!(dialect.chain.pool_size),
    ),
];
