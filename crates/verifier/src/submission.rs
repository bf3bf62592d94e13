//! The sources and settings of one contract, from any of the forms that Etherscan and Sourcify use.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::VerifyError;

#[derive(Clone, Serialize, Deserialize)]
pub struct Submission {
    /// As it was given, such as `v0.8.30+commit.73712a01`.
    pub compiler: String,
    /// `path:Name`, or only the name.
    pub contract: String,
    /// solc's standard JSON input.
    pub input: Value,
}

fn malformed(message: impl Into<String>) -> VerifyError {
    VerifyError::Malformed(message.into())
}

impl Submission {
    /// `field` looks up a field whatever its letter case, which differs between Etherscan's requests and its replies.
    pub fn from_etherscan<'f>(field: impl Fn(&str) -> Option<&'f str>) -> Result<Self, VerifyError> {
        let required = |name: &str| field(name).ok_or_else(|| malformed(format!("{name} is missing")));
        let (code, contract) = (required("sourceCode")?.trim(), required("contractname")?);
        // In a reply, standard JSON has a second pair of braces around it.
        let json =
            code.strip_prefix('{').and_then(|it| it.strip_suffix('}')).filter(|it| it.starts_with('{')).unwrap_or(code);
        let mut settings = json!({
            "optimizer": {
                "enabled": matches!(field("optimizationUsed"), Some("1" | "true")),
                "runs": field("runs").and_then(|runs| runs.parse::<u64>().ok()).unwrap_or(200),
            },
        });
        if let Some(version) = field("evmversion").filter(|it| !it.is_empty() && !it.eq_ignore_ascii_case("default")) {
            settings["evmVersion"] = version.to_ascii_lowercase().into();
        }
        if field("viaIR") == Some("true") {
            settings["viaIR"] = true.into();
        }
        let input = match json.starts_with('{').then(|| json.parse::<Value>()) {
            Some(Ok(input)) if input["sources"].is_object() => input,
            Some(Ok(sources)) => json!({ "language": "Solidity", "sources": sources, "settings": settings }),
            Some(Err(error)) => return Err(malformed(format!("sourceCode is not JSON: {error}"))),
            None => {
                let path = contract.rsplit_once(':').map_or(format!("{contract}.sol"), |(path, _)| path.into());
                json!({ "language": "Solidity", "sources": { path: { "content": code } }, "settings": settings })
            }
        };
        Ok(Self { compiler: required("compilerversion")?.into(), contract: contract.into(), input })
    }

    /// Reads the files of Sourcify's first API: solc's metadata, and the sources that it lists.
    pub fn from_metadata(files: &Map<String, Value>) -> Result<Self, VerifyError> {
        let mut parsed = files.values().filter_map(|text| text.as_str()?.parse::<Value>().ok());
        let metadata = parsed.find(|json| json["settings"].is_object() && json["sources"].is_object());
        let metadata = metadata.ok_or_else(|| malformed("no file is solc's metadata"))?;
        let mut settings = metadata["settings"].as_object().cloned().unwrap_or_default();
        let target = settings.remove("compilationTarget");
        let target = target
            .as_ref()
            .and_then(|it| it.as_object()?.iter().next())
            .and_then(|(path, name)| Some((path, name.as_str()?)));
        let (path, name) = target.ok_or_else(|| malformed("the metadata has no compilationTarget"))?;
        let mut libraries = json!({});
        for (library, address) in settings.get("libraries").and_then(Value::as_object).into_iter().flatten() {
            let (path, name) = library.rsplit_once(':').unwrap_or(("", library));
            libraries[path][name] = address.clone();
        }
        settings.insert("libraries".into(), libraries);
        let source = |(path, listed): (&String, &Value)| {
            let content =
                files.get(path).or(listed.get("content")).ok_or_else(|| malformed(format!("{path} is missing")))?;
            Ok((path.clone(), json!({ "content": content })))
        };
        let sources: Map<_, _> =
            metadata["sources"].as_object().into_iter().flatten().map(source).collect::<Result<_, VerifyError>>()?;
        Ok(Self {
            compiler: metadata["compiler"]["version"].as_str().unwrap_or_default().into(),
            contract: format!("{path}:{name}"),
            input: json!({ "language": metadata["language"], "sources": sources, "settings": settings }),
        })
    }

    pub fn name(&self) -> &str {
        self.contract.rsplit(':').next().unwrap_or_default()
    }

    /// The compiler's version alone, such as `0.8.30`.
    pub(crate) fn version(&self) -> Result<&str, VerifyError> {
        let version = self.compiler.trim().trim_start_matches('v').split(['+', '-']).next().unwrap_or_default();
        let is_valid = version.split('.').map(|part| part.parse::<u16>().is_ok()).eq([true; 3]);
        is_valid.then_some(version).ok_or_else(|| malformed(format!("{:?} is not a version of solc", self.compiler)))
    }

    /// The input that asks for what devnode needs of this contract, and lets the compiler read no file.
    pub(crate) fn compiler_input(&self) -> Result<Value, VerifyError> {
        if self.input["language"] != "Solidity" {
            return Err(malformed(format!(
                "only Solidity can be verified, and the language is {}",
                self.input["language"]
            )));
        }
        let source = |(path, source): (&String, &Value)| match source["content"].as_str() {
            Some(content) => Ok((path.clone(), json!({ "content": content }))),
            None => Err(malformed(format!("the source {path} has no content"))),
        };
        let sources: Map<_, _> =
            self.input["sources"].as_object().into_iter().flatten().map(source).collect::<Result<_, _>>()?;
        let mut settings = self.input["settings"].as_object().cloned().unwrap_or_default();
        // The model checker may start other programs.
        settings.remove("modelChecker");
        let path = self.contract.rsplit_once(':').map_or("*", |(path, _)| path);
        let wanted = [
            "abi",
            "evm.bytecode.object",
            "evm.bytecode.sourceMap",
            "evm.deployedBytecode.object",
            "evm.deployedBytecode.sourceMap",
            "storageLayout",
        ];
        settings.insert("outputSelection".into(), json!({ path: { self.name(): wanted } }));
        Ok(json!({ "language": "Solidity", "sources": sources, "settings": settings }))
    }
}
