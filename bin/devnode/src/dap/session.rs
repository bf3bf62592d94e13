//! Answers an editor's requests.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::variables::Variables;

const DEFAULT_URL: &str = "http://127.0.0.1:8545";
/// Opening a fork's transaction may fetch its state and compile its sources.
const TIMEOUT: Duration = Duration::from_secs(600);
const THREAD: u32 = 1;

type Outcome<T = Value> = Result<T, String>;

#[derive(Default)]
pub(super) struct Adapter {
    /// 1 if the editor counts from 0, for lines and for columns.
    origins: [u64; 2],
    session: Option<Session>,
    events: Vec<(&'static str, Value)>,
}

struct Session {
    url: String,
    target: Value,
    /// The result of `devnode_debugOpen`.
    opened: Value,
    stops_on_entry: bool,
    step: Value,
    /// The lines of each source, by its id.
    breakpoints: BTreeMap<u64, Vec<u64>>,
    variables: Variables,
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

impl Adapter {
    pub(super) fn take_events(&mut self) -> Vec<(&'static str, Value)> {
        std::mem::take(&mut self.events)
    }

    pub(super) fn handle(&mut self, command: &str, arguments: &Value) -> Outcome {
        match command {
            "initialize" => {
                self.origins = ["linesStartAt1", "columnsStartAt1"].map(|name| (arguments[name] == false).into());
                return Ok(json!({
                    "supportsConfigurationDoneRequest": true,
                    "supportsStepBack": true,
                    "supportsSteppingGranularity": true,
                    "supportsExceptionInfoRequest": true,
                    "supportsEvaluateForHovers": true,
                }));
            }
            // Breakpoints can be checked only against a transaction, so the editor is asked for them only now.
            "launch" | "attach" => {
                self.session = Some(Session::open(arguments)?);
                self.events.push(("initialized", json!({})));
                return Ok(Value::Null);
            }
            "disconnect" | "setExceptionBreakpoints" => return Ok(Value::Null),
            _ => {}
        }
        let session = self.session.as_mut().ok_or("no transaction is open: launch first")?;
        let (motion, backwards) = match command {
            "threads" => return Ok(json!({ "threads": [{ "id": THREAD, "name": session.opened["call"]["text"] }] })),
            "setBreakpoints" => return Ok(session.set_breakpoints(arguments, self.origins[0])),
            "stackTrace" => return session.stack_trace(arguments, self.origins),
            "source" => {
                return Ok(
                    json!({ "content": session.source(&arguments["source"], arguments).ok_or("there is no such source")?["text"] }),
                );
            }
            "scopes" => return session.state(&arguments["frameId"]).map(|state| session.variables.scopes(&state)),
            "variables" => return session.variables.children(&arguments["variablesReference"]),
            "evaluate" => {
                let state = session.state(&arguments["frameId"])?;
                return session.variables.evaluate(&state, arguments["expression"].as_str().unwrap_or_default());
            }
            "exceptionInfo" => {
                let error = session.opened["error"].as_object().ok_or("the transaction did not fail")?;
                let name = error["name"].as_str().unwrap_or("failure");
                return Ok(json!({ "exceptionId": name, "description": error["text"], "breakMode": "always" }));
            }
            "configurationDone" => {
                let reason = if session.stops_on_entry { "entry".into() } else { session.run_from_start()? };
                self.events.push(("stopped", session.stopped(&reason)));
                return Ok(Value::Null);
            }
            "next" => ("over", false),
            "stepIn" => ("into", false),
            "stepOut" => ("out", false),
            "stepBack" => ("over", true),
            "continue" => ("continue", false),
            "reverseContinue" => ("continue", true),
            _ => return Err(format!("devnode has no request {command:?}")),
        };
        let by_instruction = arguments["granularity"] == "instruction" && matches!(motion, "over" | "into");
        let reason = session.travel(if by_instruction { "instruction" } else { motion }, backwards)?;
        self.events.push(("stopped", session.stopped(&reason)));
        Ok(if command == "continue" { json!({ "allThreadsContinued": true }) } else { Value::Null })
    }
}

impl Session {
    fn open(arguments: &Value) -> Outcome<Self> {
        let target = arguments["transaction"].as_str().ok_or("the configuration needs \"transaction\": a hash")?.trim();
        let mut session = Self {
            url: arguments["url"].as_str().unwrap_or(DEFAULT_URL).trim().into(),
            target: target.into(),
            opened: Value::Null,
            stops_on_entry: arguments["stopOnEntry"] != false,
            step: Value::Null,
            breakpoints: BTreeMap::new(),
            variables: Variables::default(),
        };
        session.opened = session.ask("devnode_debugOpen", &[])?;
        session.step = session.opened["firstStep"].clone();
        if session.opened["steps"] == 0 { Err("the transaction ran no code".into()) } else { Ok(session) }
    }

    fn ask(&self, method: &str, more_params: &[Value]) -> Outcome {
        let params = [std::slice::from_ref(&self.target), more_params].concat();
        let request = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string();
        let (status, body) = devnode_fork::fetch(&self.url, Some(&request), TIMEOUT)
            .map_err(|cause| format!("cannot reach the node: {cause}"))?;
        let reply: Value = serde_json::from_slice(&body).unwrap_or_default();
        let error =
            || reply["error"]["message"].as_str().map_or(format!("the node answered with HTTP {status}"), Into::into);
        reply.get("result").cloned().ok_or_else(error)
    }

    /// A frame's id is its index plus 1.
    fn state(&self, frame_id: &Value) -> Outcome {
        self.ask("devnode_debugState", &[self.step.clone(), frame_id.as_u64().unwrap_or(0).saturating_sub(1).into()])
    }

    fn travel(&mut self, motion: &str, backwards: bool) -> Outcome<String> {
        let breakpoints = self
            .breakpoints
            .iter()
            .flat_map(|(source, lines)| lines.iter().map(move |line| json!({ "source": source, "line": line })));
        let travel = json!({ "motion": motion, "backwards": backwards, "breakpoints": breakpoints.collect::<Value>() });
        let stop = self.ask("devnode_debugMove", &[self.step.clone(), travel])?;
        self.step = stop["step"].clone();
        self.variables = Variables::default();
        Ok(stop["reason"].as_str().unwrap_or_default().into())
    }

    /// It starts before the first stop, which may have a breakpoint.
    fn run_from_start(&mut self) -> Outcome<String> {
        self.step = 0.into();
        self.travel("continue", false)
    }

    fn stopped(&self, reason: &str) -> Value {
        let (reason, description) = match reason {
            "failure" => ("exception", self.opened["error"]["text"].as_str()),
            "start" => ("entry", Some("The start of the transaction")),
            "end" => ("step", Some("The end of the transaction")),
            reason => (reason, None),
        };
        let mut event = json!({ "reason": reason, "threadId": THREAD, "allThreadsStopped": true });
        description.inspect(|&text| (event["description"], event["text"]) = (text.into(), text.into()));
        event
    }

    /// Finds the source that an editor names by its reference, which is its id plus 1, or by a path.
    fn source(&self, source: &Value, arguments: &Value) -> Option<&Value> {
        let sources = items(&self.opened["sources"]);
        if let Some(reference) =
            source["sourceReference"].as_u64().or(arguments["sourceReference"].as_u64()).filter(|&it| it > 0)
        {
            return sources.iter().find(|it| it["id"] == reference - 1);
        }
        let path = Path::new(source["path"].as_str()?);
        let real = path.canonicalize().ok();
        let is_same = |file: &Path| file == path || (real.is_some() && file.canonicalize().ok() == real);
        let by_file = sources.iter().find(|it| it["file"].as_str().map(Path::new).is_some_and(is_same));
        // The node may run on another machine, where the project is in another folder.
        let elsewhere = sources.iter().filter(|it| it["file"].as_str().is_none_or(|file| !Path::new(file).exists()));
        let endings =
            elsewhere.filter_map(|it| Some((it, it["path"].as_str().filter(|own| path.ends_with(own))?.len())));
        by_file.or_else(|| endings.max_by_key(|&(_, length)| length).map(|(source, _)| source))
    }

    fn set_breakpoints(&mut self, arguments: &Value, origin: u64) -> Value {
        let source = self.source(&arguments["source"], &Value::Null);
        let wanted: Vec<_> = items(&arguments["breakpoints"])
            .iter()
            .map(|it| it["line"].as_u64().unwrap_or(0).saturating_add(origin))
            .collect();
        let answer = |&line: &u64| match source.is_some_and(|source| items(&source["lines"]).contains(&line.into())) {
            true => json!({ "verified": true, "line": line - origin }),
            false => {
                json!({ "verified": false, "line": line - origin, "message": "this transaction does not stop on this line" })
            }
        };
        let answers: Value = wanted.iter().map(answer).collect();
        if let Some(id) = source.and_then(|source| source["id"].as_u64()) {
            self.breakpoints.insert(id, wanted);
        }
        json!({ "breakpoints": answers })
    }

    fn stack_trace(&self, arguments: &Value, [line_origin, column_origin]: [u64; 2]) -> Outcome {
        let state = self.state(&Value::Null)?;
        let frame = |(index, frame): (usize, &Value)| {
            let place = &frame["place"];
            let Some(source) = items(&self.opened["sources"]).iter().find(|it| it["id"] == place["source"]) else {
                let name = frame["name"].as_str().unwrap_or_default();
                let at = if index == 0 {
                    format!(" at {} {}", state["pc"], state["op"].as_str().unwrap_or_default())
                } else {
                    String::new()
                };
                return json!({ "id": index + 1, "name": format!("{name}{at}"), "line": 0, "column": 0 });
            };
            let number = |name: &str, origin| place[name].as_u64().unwrap_or(1).saturating_sub(origin);
            let name =
                Path::new(source["path"].as_str().unwrap_or_default()).file_name().map(|name| name.to_string_lossy());
            let described = match source["file"].as_str().filter(|file| Path::new(file).is_file()) {
                Some(file) => json!({ "name": name, "path": file }),
                None => {
                    json!({ "name": name, "path": source["path"], "sourceReference": source["id"].as_u64().unwrap_or(0) + 1 })
                }
            };
            json!({
                "id": index + 1,
                "name": frame["name"],
                "source": described,
                "line": number("line", line_origin),
                "column": number("column", column_origin),
                "endLine": number("endLine", line_origin),
                "endColumn": number("endColumn", column_origin),
            })
        };
        let count = |name: &str| arguments[name].as_u64().filter(|&it| it > 0).map(|it| it as usize);
        let frames = items(&state["frames"]);
        let page = frames
            .iter()
            .enumerate()
            .skip(count("startFrame").unwrap_or(0))
            .take(count("levels").unwrap_or(usize::MAX));
        Ok(json!({ "stackFrames": page.map(frame).collect::<Value>(), "totalFrames": frames.len() }))
    }
}
