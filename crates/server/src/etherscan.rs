//! Etherscan's API for verifying contracts. Clients match on its texts, and expect HTTP 200 even for a failure.

use alloy_primitives::Address;
use devnode_node::{Node, SourceApi};
use devnode_verifier::{Submission, Verified};
use serde_json::{Value, json};

const NOT_VERIFIED: &str = "Contract source code not verified";

/// The fields of the query and of a form in the body.
struct Fields(Vec<(String, String)>);

/// Returns `None` unless the request is one of Etherscan's. JSON-RPC is served at these paths too.
pub(crate) fn answer(node: &Node, path: &str, query: &str, body: &[u8]) -> Option<Value> {
    if !matches!(path, "/api" | "/v2/api")
        || body.trim_ascii_start().starts_with(b"{")
        || body.trim_ascii_start().starts_with(b"[")
    {
        return None;
    }
    let fields = Fields(
        form_urlencoded::parse(query.as_bytes())
            .chain(form_urlencoded::parse(body))
            .map(|(key, value)| (key.into(), value.into()))
            .collect(),
    );
    Some(match perform(&SourceApi(node), &fields, fields.get("module")?) {
        Ok(result) => json!({ "status": "1", "message": "OK", "result": result }),
        Err(reason) => json!({ "status": "0", "message": "NOTOK", "result": reason }),
    })
}

impl Fields {
    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().rfind(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    fn address(&self, name: &str) -> Result<Address, String> {
        self.get(name).and_then(|text| text.trim().parse().ok()).ok_or("Invalid Address format".into())
    }
}

fn perform(sources: &SourceApi<'_>, fields: &Fields, module: &str) -> Result<Value, String> {
    let verified = |name| sources.verified(fields.address(name)?).map_err(|error| error.to_string());
    match (module, fields.get("action").unwrap_or_default()) {
        ("contract", "getabi") => Ok(verified("address")?.ok_or(NOT_VERIFIED)?.abi.to_string().into()),
        ("contract", "getsourcecode") => Ok(json!([source_code(verified("address")?.as_deref())])),
        ("contract", "verifysourcecode") => {
            if verified("contractaddress")?.is_some_and(|it| it.is_exact) {
                return Err("Contract source code already verified".into());
            }
            let address = fields.address("contractaddress")?;
            let submission = Submission::from_etherscan(|name| fields.get(name)).map_err(|error| error.to_string())?;
            let job = sources.verify(address, submission).map_err(|error| error.to_string())?;
            Ok(job.ok_or(format!("Unable to locate ContractCode at {address}"))?.id.into())
        }
        ("contract", "checkverifystatus") => {
            let job = sources.job(fields.get("guid").unwrap_or_default()).ok_or("Unknown UID")?;
            job.outcome.map(|_| "Pass - Verified".into()).map_err(|cause| format!("Fail - Unable to verify. {cause}"))
        }
        _ => {
            Err("devnode has only the contract module's getabi, getsourcecode, verifysourcecode and checkverifystatus"
                .into())
        }
    }
}

fn source_code(verified: Option<&Verified>) -> Value {
    let submission = verified.map(|it| &it.submission);
    let text = |of: fn(&Submission) -> String| submission.map(of).unwrap_or_default();
    json!({
        "SourceCode": text(|it| format!("{{{}}}", it.input)),
        "ABI": verified.map_or(NOT_VERIFIED.into(), |it| it.abi.to_string()),
        "ContractName": text(|it| it.name().into()),
        "CompilerVersion": text(|it| format!("v{}", it.compiler.trim_start_matches('v'))),
        "OptimizationUsed": text(|it| u8::from(it.input["settings"]["optimizer"]["enabled"] == true).to_string()),
        "Runs": text(|it| it.input["settings"]["optimizer"]["runs"].as_u64().unwrap_or(200).to_string()),
        "EVMVersion": submission.and_then(|it| it.input["settings"]["evmVersion"].as_str()).unwrap_or("Default"),
        "ConstructorArguments": "",
        "Library": "",
        "LicenseType": "",
        "Proxy": "0",
        "Implementation": "",
        "SwarmSource": "",
    })
}
