//! Lays out a step's values as the protocol's tree of scopes and variables.

use serde_json::{Value, json};

/// The lists of variables that have been handed out since the last move. A reference is an index plus 1.
#[derive(Default)]
pub(super) struct Variables(Vec<Vec<Value>>);

/// A variable in the form of the node's decoded values.
fn named(name: impl ToString, value: &Value) -> Value {
    json!({ "name": name.to_string(), "value": value })
}

fn members(value: &Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items.iter().enumerate().map(|(index, item)| named(index, item)).collect(),
        Value::Object(fields) => fields.iter().map(|(name, field)| named(name, field)).collect(),
        _ => Vec::new(),
    }
}

fn list(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_default()
}

impl Variables {
    pub(super) fn scopes(&mut self, state: &Value) -> Value {
        let call = [
            list(&state["call"]["arguments"]),
            vec![named("msg.sender", &state["sender"]), named("msg.value", &wei(state))],
        ];
        let variables = match &state["variables"] {
            Value::Null => vec![json!({ "name": "state variables", "unknown": "the build has no storage layout" })],
            variables => list(variables),
        };
        let stack = list(&state["stack"]).iter().rev().enumerate().map(|(depth, word)| named(depth, word)).collect();
        let memory = state["memory"].as_str().unwrap_or_default().trim_start_matches("0x").as_bytes().chunks(64);
        let memory = memory.enumerate().map(|(index, word)| {
            named(format!("{:#06x}", index * 32), &format!("0x{}", String::from_utf8_lossy(word)).into())
        });
        let storage = list(&state["storage"])
            .iter()
            .map(|it| named(it["slot"].as_str().unwrap_or_default(), &it["value"]))
            .collect();
        let scopes = [
            ("Locals", list(&state["locals"])),
            ("Call", call.concat()),
            ("State", variables),
            ("Stack", stack),
            ("Memory", memory.collect()),
            ("Storage", storage),
        ];
        let scope = |(name, variables)| json!({ "name": name, "variablesReference": self.hand_out(variables), "expensive": false });
        json!({ "scopes": scopes.map(scope) })
    }

    pub(super) fn children(&mut self, reference: &Value) -> Result<Value, String> {
        let index = reference.as_u64().and_then(|it| usize::try_from(it).ok()?.checked_sub(1));
        let variables =
            index.and_then(|index| self.0.get(index)).ok_or("these variables are of an earlier step")?.clone();
        Ok(json!({ "variables": variables.iter().map(|variable| self.describe(variable)).collect::<Value>() }))
    }

    pub(super) fn evaluate(&mut self, state: &Value, name: &str) -> Result<Value, String> {
        let candidates = list(&state["locals"]).into_iter().rev().chain(list(&state["variables"]));
        let variable = candidates.into_iter().find(|it| it["name"] == name.trim());
        let mut described = self.describe(&variable.ok_or(format!("{name:?} is not the name of a variable here"))?);
        described["result"] = described["value"].take();
        Ok(described)
    }

    fn describe(&mut self, variable: &Value) -> Value {
        let value = &variable["value"];
        let text = match (variable["unknown"].as_str(), variable["text"].as_str().or(value.as_str())) {
            (Some(reason), _) => format!("unknown: {reason}"),
            (_, Some(text)) => text.into(),
            _ => value.to_string(),
        };
        let reference =
            Some(members(value)).filter(|members| !members.is_empty()).map_or(0, |members| self.hand_out(members));
        json!({ "name": variable["name"], "value": text, "type": variable["type"].as_str().unwrap_or_default(), "variablesReference": reference })
    }

    fn hand_out(&mut self, variables: Vec<Value>) -> usize {
        self.0.push(variables);
        self.0.len()
    }
}

fn wei(state: &Value) -> Value {
    state["value"].as_str().and_then(|hex| hex.parse::<alloy_primitives::U256>().ok()).map(|wei| wei.to_string()).into()
}
