//! Serves a node through jsonrpsee in place of devnode's own server, so that the benchmarks can compare the two.
//!
//! It takes the command's long flags, as `--name value`, `--name=value` or `--switch`. Give its path to a benchmark as `DEVNODE`.
//! `JSONRPSEE_MODE` says where a method runs:
//!
//! - `blocking` (the default): on tokio's pool for blocking work, so that a long call holds up no other request;
//! - `inline`: on the one thread that serves every socket. This is the fastest way, but one long call stalls them all.

use std::error::Error;
use std::sync::Arc;

use devnode_config::{Kind, OptionValues, Options};
use devnode_launch::Environment;
use devnode_node::TrustLevel;
use devnode_rpc::Session;
use jsonrpsee_server::types::{ErrorObjectOwned, Params};
use jsonrpsee_server::{RpcModule, Server, ServerConfig};
use serde_json::value::RawValue;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn Error>> {
    let is_inline = match std::env::var("JSONRPSEE_MODE").as_deref() {
        Ok("inline") => true,
        Ok("blocking") | Err(_) => false,
        Ok(other) => return Err(format!("JSONRPSEE_MODE is {other:?}, and must be blocking or inline").into()),
    };
    let options = read_flags()?;
    let port = options.server.port.unwrap_or(8545);
    let running = devnode_launch::prepare(options, Environment::default())?.start()?;

    let mut module = RpcModule::new(Session::new(running.node().clone(), TrustLevel::User));
    for method in devnode_rpc::method_names() {
        // jsonrpsee wants names that live for ever.
        let method: &'static str = method.to_owned().leak();
        if is_inline {
            module.register_method(method, move |params, session, _| answer(session, method, &params))?;
        } else {
            let run = move |params: Params<'_>, session: Arc<Session>, _| answer(&session, method, &params);
            module.register_blocking_method(method, run)?;
        }
    }

    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let config = ServerConfig::builder().max_request_body_size(u32::MAX).max_response_body_size(u32::MAX).build();
        let server = Server::builder().set_config(config).build(("127.0.0.1", port)).await?;
        server.start(module).stopped().await;
        Ok(())
    })
}

fn answer(session: &Session, method: &str, params: &Params<'_>) -> Result<Box<RawValue>, ErrorObjectOwned> {
    let result = session
        .request(method, params.as_str().unwrap_or("[]").as_bytes())
        .map_err(|error| ErrorObjectOwned::owned(error.code, error.message, error.data))?;
    let text = String::from_utf8(result).expect("a result is UTF-8");
    Ok(RawValue::from_string(text).expect("a result is JSON"))
}

fn read_flags() -> Result<Options, Box<dyn Error>> {
    let mut values = OptionValues::default();
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let (name, value) = flag.split_once('=').map_or((&*flag, None), |(name, value)| (name, Some(value)));
        let name = name.trim_start_matches('-');
        let option = devnode_config::find(name).ok_or_else(|| format!("{flag} is not a flag"))?;
        let value = match (value, &option.kind) {
            (Some(value), _) => value.to_owned(),
            (None, Kind::Switch) => "true".to_owned(),
            _ => arguments.next().ok_or_else(|| format!("{flag} needs a value"))?,
        };
        values.add(name, value)?;
    }
    Ok(values.into_options()?)
}
