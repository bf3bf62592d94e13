//! Stubs for obsolete methods (Swarm, Whisper, the `db_` key-value store, proof of work, built-in compilers). They do
//! nothing and return what Ganache does, for scripts that still call them.

use serde_json::json;

use crate::context::RequestContext;
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    for (names, answer) in [
        ("bzz_hive bzz_info eth_getCompilers eth_getWork shh_getFilterChanges", json!([])),
        ("db_putString db_putHex eth_submitWork eth_submitHashrate", json!(false)),
        ("shh_addToGroup shh_getMessages shh_hasIdentity shh_newFilter shh_post shh_uninstallFilter", json!(false)),
        ("db_getString", json!("")),
        ("db_getHex shh_newGroup shh_newIdentity", json!("0x00")),
        ("eth_hashrate", json!("0x0")),
        ("shh_version", json!("2")),
        ("hardhat_getStackTraceFailuresCount", json!(0)),
    ] {
        methods.read(names, move |_: &RequestContext<'_>| Ok(answer.clone()));
    }
}
