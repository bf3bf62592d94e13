//! Sourcify's API for verifying contracts: its second version, and the routes of the first that Hardhat 2 uses.
//!
//! Only deployed code is compared, so there is never a match of the creation. The chain id in a request is echoed and not
//! checked, because clients send 1 unless they are told another.

use alloy_primitives::{Address, B256};
use devnode_node::{Node, NodeError, SourceApi};
use devnode_verifier::{Job, Submission, Verified, VerifyError};
use hyper::StatusCode;
use serde_json::{Value, json};

type Answer = (StatusCode, Value);

/// Returns `None` unless the request is one of Sourcify's. `body` is `None` for a GET.
pub(crate) fn answer(node: &Node, path: &str, query: &str, body: Option<&[u8]>) -> Option<Answer> {
    if !(path.starts_with("/sourcify") || path.trim_start_matches('/').starts_with("v2/")) {
        return None;
    }
    let json = body.map(|body| serde_json::from_slice::<Value>(body).unwrap_or_default());
    // JSON-RPC is served at every path.
    if json.as_ref().is_some_and(|json| json.is_array() || json.get("method").is_some()) {
        return None;
    }
    let sources = SourceApi(node);
    let parts: Vec<_> = path.split('/').filter(|part| !part.is_empty()).collect();
    let answer = match (parts.strip_prefix(&["sourcify"]).unwrap_or(&parts), &json) {
        (["v2", "verify", _, address], Some(json)) => verify(&sources, address, json),
        (["v2", "verify", id], None) => job(&sources, id, node.view().spec().chain_id),
        (["v2", "contract", chain, address], None) => contract(&sources, chain, address),
        (["check-all-by-addresses"], None) => check_all(&sources, query),
        ([] | ["verify"], Some(json)) => {
            verify_files(&sources, json).map_err(|(status, error)| (status, json!({ "error": error["message"] })))
        }
        _ => return None,
    };
    Some(answer.unwrap_or_else(|refusal| refusal))
}

fn error(status: StatusCode, code: &str, message: impl ToString) -> Answer {
    (status, json!({ "customCode": code, "message": message.to_string(), "errorId": format!("{:x}", B256::random()) }))
}

fn invalid(message: impl ToString) -> Answer {
    error(StatusCode::BAD_REQUEST, "invalid_parameter", message)
}

fn internal(cause: NodeError) -> Answer {
    error(StatusCode::INTERNAL_SERVER_ERROR, "internal_error", cause)
}

fn failure(cause: &VerifyError) -> Answer {
    let code = if matches!(cause, VerifyError::Mismatch(_)) { "no_match" } else { "compiler_error" };
    error(StatusCode::BAD_REQUEST, code, cause)
}

fn read_address(text: &str) -> Result<Address, Answer> {
    text.parse().map_err(|_| invalid(format!("{text:.100} is not an address")))
}

fn submit(sources: &SourceApi<'_>, address: Address, submission: Submission) -> Result<Job, Answer> {
    let job = sources.verify(address, submission).map_err(internal)?;
    job.ok_or_else(|| error(StatusCode::NOT_FOUND, "contract_not_deployed", format!("there is no code at {address}")))
}

fn matches(verified: Option<&Verified>, chain: &str, address: Address) -> Value {
    let level = verified.map(|it| if it.is_exact { "exact_match" } else { "match" });
    json!({ "match": level, "creationMatch": null, "runtimeMatch": level, "chainId": chain, "address": address.to_string() })
}

fn verify(sources: &SourceApi<'_>, address: &str, json: &Value) -> Result<Answer, Answer> {
    let address = read_address(address)?;
    if sources.verified(address).map_err(internal)?.is_some_and(|it| it.is_exact) {
        return Err(error(StatusCode::CONFLICT, "already_verified", format!("{address} is already verified")));
    }
    let text = |name| json[name].as_str().map(String::from).ok_or_else(|| invalid(format!("{name} is missing")));
    let submission = Submission {
        compiler: text("compilerVersion")?,
        contract: text("contractIdentifier")?,
        input: json["stdJsonInput"].clone(),
    };
    Ok((StatusCode::ACCEPTED, json!({ "verificationId": submit(sources, address, submission)?.id })))
}

fn job(sources: &SourceApi<'_>, id: &str, chain_id: u64) -> Result<Answer, Answer> {
    let job = sources.job(id).ok_or_else(|| error(StatusCode::NOT_FOUND, "job_not_found", "no job has this id"))?;
    let started = jiff::Timestamp::try_from(job.started).unwrap_or_default().to_string();
    let contract = matches(job.outcome.as_deref().ok(), &chain_id.to_string(), job.address);
    let mut json =
        json!({ "isJobCompleted": true, "verificationId": id, "jobStartTime": started, "contract": contract });
    if let Err(cause) = &job.outcome {
        json["error"] = failure(cause).1;
    }
    Ok((StatusCode::OK, json))
}

fn contract(sources: &SourceApi<'_>, chain: &str, address: &str) -> Result<Answer, Answer> {
    let address = read_address(address)?;
    let verified = sources.verified(address).map_err(internal)?;
    Ok((
        if verified.is_some() { StatusCode::OK } else { StatusCode::NOT_FOUND },
        matches(verified.as_deref(), chain, address),
    ))
}

fn old_status(verified: &Verified) -> &'static str {
    if verified.is_exact { "perfect" } else { "partial" }
}

fn check_all(sources: &SourceApi<'_>, query: &str) -> Result<Answer, Answer> {
    let field = |name| form_urlencoded::parse(query.as_bytes()).find(|(key, _)| key == name).unwrap_or_default().1;
    let check = |address| {
        Ok(match sources.verified(read_address(address)?).map_err(internal)? {
            Some(it) => {
                json!({ "address": address, "chainIds": [{ "chainId": field("chainIds"), "status": old_status(&it) }] })
            }
            None => json!({ "address": address, "status": "false" }),
        })
    };
    Ok((StatusCode::OK, field("addresses").split(',').map(check).collect::<Result<_, Answer>>()?))
}

fn verify_files(sources: &SourceApi<'_>, json: &Value) -> Result<Answer, Answer> {
    let address = read_address(json["address"].as_str().unwrap_or_default())?;
    let files = json["files"].as_object().ok_or_else(|| invalid("files is missing"))?;
    let job = submit(sources, address, Submission::from_metadata(files).map_err(invalid)?)?;
    let status = old_status(&*job.outcome.map_err(|cause| failure(&cause))?);
    Ok((
        StatusCode::OK,
        json!({ "result": [{ "address": address.to_string(), "chainId": json["chain"], "status": status }] }),
    ))
}
