use std::path::PathBuf;

use devnode_platform::ipc;

use super::Kind::{Many, One, Optional, Switch};
use super::{OptionSpec, to};
use crate::values::read;

pub(super) const SERVER: &[OptionSpec] = &[
    OptionSpec::new(
        "server.port port p",
        One("PORT"),
        "For HTTP and WebSocket; 0 picks a free one [default: 8545]",
        to!(server.port),
    )
    .rust("port(port: u16)", "port")
    .rust_doc("The port of [`Devnode::serve`](crate::Devnode::serve), in place of a free one.")
    .not_in_js(),
    OptionSpec::new(
        "server.host host hostname h",
        Many("HOST"),
        "Where to listen [default: 127.0.0.1 and ::1]",
        |options, text| text.split(',').try_for_each(|one| read(one).map(|host| options.server.hosts.push(host))),
    )
    .rust("host(host: &str)", "host")
    .rust_doc("Where it listens, in place of loopback. It may be repeated.")
    .not_in_js(),
    OptionSpec::new("server.ws ws", Switch, "Accept WebSockets [default: true]", to!(server.websocket))
        .rust("websocket(on: bool)", "on"),
    OptionSpec::new(
        "ipc ipcpath server.ipc",
        Optional("FILE"),
        "Listen on a Unix socket too, or on Windows a named pipe [default: NAME.ipc, by the dialect's name, in the temporary folder or among the pipes]",
        |options, text| {
            let usual = || ipc::default_endpoint(options.dialect.name);
            let given = || read(text).map_or_else(|_| usual(), |path: PathBuf| ipc::endpoint(&path));
            options.server.ipc = read(text).map_or_else(|_| Some(given()), |on: bool| on.then(usual));
            Ok(())
        },
    )
    .rust("ipc(path: impl AsRef<Path>)", "path.as_ref().display()")
    .rust_doc("It listens on this Unix socket too, or on Windows this named pipe.")
    .js_type("boolean | Path"),
    OptionSpec::new(
        "allow-origin server.allowOrigin",
        Many("ORIGIN"),
        "Let this web origin in, beside loopback, wallet extensions and Remix; * lets all in",
        |options, text| {
            text.split(',').try_for_each(|one| read(one).map(|origin| options.server.allowed_origins.push(origin)))
        },
    )
    .rust("allow_origin(origin: &str)", "origin"),
    OptionSpec::new("no-cors", Switch, "Let no web page in", to!(server.no_cors))
        .rust("cors(on: bool)", "!on")
        .rust_doc("Whether any web page is let in. Local ones are by default."),
    OptionSpec::new("detach D", Switch, "Run in the background, and print the instance's name", to!(detach))
        .not_in_js(),
    OptionSpec::new("limits.bodySize", One("BYTES"), "The largest request [default: 128 MiB]", to!(server.body_size))
        .rust("max_body_size(bytes: usize)", "bytes"),
    OptionSpec::new("no-request-size-limit", Switch, "Take requests of any size", |options, text| {
        read(text).map(|on: bool| options.server.body_size = if on { usize::MAX } else { options.server.body_size })
    }),
    OptionSpec::new(
        "limits.backlog",
        One("BYTES"),
        "How far a subscriber may fall behind [default: 64 MiB]",
        to!(server.backlog),
    )
    .rust("max_backlog(bytes: usize)", "bytes"),
    OptionSpec::new(
        "limits.connections",
        One("COUNT"),
        "The most open connections [default: 2000]",
        to!(server.connections),
    )
    .rust("max_connections(count: usize)", "count"),
];
