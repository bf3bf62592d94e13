//! `devnode dap`: the Debug Adapter Protocol on standard input and output, as a client of a running node's debugger.

mod session;
mod variables;

use std::io::{self, BufRead, Read, Write};

use serde_json::{Value, json};

use crate::Failure;
use session::Adapter;

pub(crate) fn serve() -> Result<(), Failure> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut adapter = Adapter::default();
    let mut sequence = 1..;
    while let Some(request) = read_message(&mut input)? {
        let command = request["command"].as_str().unwrap_or_default();
        let mut response =
            json!({ "type": "response", "request_seq": request["seq"], "command": command, "success": true });
        match adapter.handle(command, &request["arguments"]) {
            Ok(Value::Null) => {}
            Ok(body) => response["body"] = body,
            Err(message) => (response["success"], response["message"]) = (false.into(), message.into()),
        }
        let events = adapter
            .take_events()
            .into_iter()
            .map(|(event, body)| json!({ "type": "event", "event": event, "body": body }));
        for mut message in [response].into_iter().chain(events) {
            message["seq"] = json!(sequence.next());
            let text = message.to_string();
            write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
        }
        output.flush()?;
        if command == "disconnect" {
            break;
        }
    }
    Ok(())
}

/// Returns `None` at the end of the input.
fn read_message(input: &mut impl BufRead) -> Result<Option<Value>, Failure> {
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.read_line(&mut line)? == 0 {
            return Ok(None);
        }
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => length = value.trim().parse().ok(),
            _ if line.trim().is_empty() => break,
            _ => {}
        }
    }
    let mut body = Vec::new();
    input.take(length.ok_or("a message has no Content-Length")?).read_to_end(&mut body)?;
    Ok(Some(serde_json::from_slice(&body).map_err(|error| format!("a message is not JSON: {error}"))?))
}
