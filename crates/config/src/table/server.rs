use super::Kind::{Many, One, Optional, Switch};
use super::{Entry, to};
use crate::values::read;

pub(super) const SERVER: &[Entry] = &[
    Entry::new(
        "server.port port p",
        One("PORT"),
        "For HTTP and WebSocket; 0 picks a free one [default: 8545]",
        to!(server.port),
    ),
    Entry::new(
        "server.host host hostname h",
        Many("HOST"),
        "Where to listen [default: 127.0.0.1 and ::1]",
        |options, text| text.split(',').try_for_each(|one| read(one).map(|host| options.server.hosts.push(host))),
    ),
    Entry::new("server.ws ws", Switch, "Accept WebSockets [default: true]", to!(!server.no_websocket)),
    Entry::new(
        "ipc ipcpath server.ipc",
        Optional("FILE"),
        "Listen on a Unix socket too [default: NAME.ipc in the temporary folder, by the dialect's name]",
        |options, text| {
            let usual = || std::env::temp_dir().join(format!("{}.ipc", options.dialect.name));
            options.server.ipc =
                read(text).map_or_else(|_| read(text).ok().or(Some(usual())), |on: bool| on.then(usual));
            Ok(())
        },
    ),
    Entry::new(
        "allow-origin server.allowOrigin",
        Many("ORIGIN"),
        "Let this web origin in, beside loopback, wallet extensions and Remix; * lets all in",
        |options, text| text.split(',').try_for_each(|one| read(one).map(|origin| options.server.origins.push(origin))),
    ),
    Entry::new("no-cors", Switch, "Let no web page in", to!(server.no_cors)),
    Entry::new("detach D", Switch, "Run in the background, and print the instance's name", to!(detach)),
    Entry::new("limits.bodySize", One("BYTES"), "The largest request [default: 128 MiB]", to!(server.body_size)),
    Entry::new("no-request-size-limit", Switch, "Take requests of any size", |options, text| {
        read(text).map(|on: bool| options.server.body_size = on.then_some(usize::MAX).or(options.server.body_size))
    }),
    Entry::new(
        "limits.backlog",
        One("BYTES"),
        "How far a subscriber may fall behind [default: 64 MiB]",
        to!(server.backlog),
    ),
    Entry::new(
        "limits.connections",
        One("COUNT"),
        "The most open connections [default: 2000]",
        to!(server.connections),
    ),
];
