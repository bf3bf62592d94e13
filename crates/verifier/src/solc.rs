//! Finds and runs a solc of a given version. None is ever downloaded.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde_json::Value;

use crate::VerifyError;

const TIME_LIMIT: Duration = Duration::from_secs(300);
/// Where svm and Hardhat keep compilers, under the home folder, on Linux, macOS and Windows.
const USUAL_FOLDERS: [&str; 7] = [
    ".svm",
    ".local/share/svm",
    "Library/Application Support/svm",
    "AppData/Roaming/svm",
    ".cache/hardhat-nodejs",
    "Library/Caches/hardhat-nodejs",
    "AppData/Local/hardhat-nodejs",
];
const MAX_FOLDER_DEPTH: usize = 4;

pub(crate) struct Compilers {
    given: Vec<PathBuf>,
    /// Each program that has been asked, with what it said of its version. The lock also lets one compiler run at a time.
    versions: Mutex<Vec<(PathBuf, String)>>,
    is_stopped: AtomicBool,
}

impl Compilers {
    pub(crate) fn new(given: &[PathBuf]) -> Self {
        Self {
            given: given.iter().filter_map(|path| std::path::absolute(path).ok()).collect(),
            versions: Mutex::default(),
            is_stopped: AtomicBool::new(false),
        }
    }

    pub(crate) fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// `version` is such as `0.8.30`. Returns the standard JSON output, if it has no errors.
    pub(crate) fn compile(&self, version: &str, input: &Value) -> Result<Value, VerifyError> {
        let mut versions = self.versions.lock();
        let has_version = |program: &PathBuf| {
            if !versions.iter().any(|(known, _)| known == program) {
                versions.extend(run(program, "--version", "", &self.is_stopped).map(|said| (program.clone(), said)));
            }
            versions.iter().any(|(known, said)| known == program && names_version(said, version))
        };
        let program = self.candidates(version).into_iter().find(has_version);
        let program = program.ok_or_else(|| VerifyError::NoCompiler(version.into()))?;
        let printed =
            run(&program, "--standard-json", &input.to_string(), &self.is_stopped).map_err(VerifyError::Compiler)?;
        // solcjs prints a remark before its JSON.
        let json = &printed[printed.find('{').unwrap_or(0)..];
        let output: Value =
            json.parse().map_err(|error| VerifyError::Compiler(format!("it printed no JSON: {error}")))?;
        match output["errors"].as_array().into_iter().flatten().find(|error| error["severity"] == "error") {
            // The formatted message would quote lines of any file that the sources import.
            Some(error) => Err(VerifyError::Compiler(error["message"].as_str().unwrap_or_default().into())),
            None => Ok(output),
        }
    }

    fn candidates(&self, version: &str) -> Vec<PathBuf> {
        let mut found = Vec::new();
        self.given.iter().for_each(|path| list(path, 0, &|_| true, &mut found));
        for folder in std::env::home_dir().iter().flat_map(|home| USUAL_FOLDERS.map(|folder| home.join(folder))) {
            list(&folder, 0, &|name| names_version(name, version), &mut found);
        }
        found.push("solc".into());
        found
    }
}

fn names_version(text: &str, version: &str) -> bool {
    text.split(|it: char| !it.is_ascii_digit() && it != '.').any(|word| word.trim_matches('.') == version)
}

fn list(path: &Path, depth: usize, is_wanted: &dyn Fn(&str) -> bool, found: &mut Vec<PathBuf>) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if path.is_dir() && depth < MAX_FOLDER_DEPTH {
        path.read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|entry| list(&entry.path(), depth + 1, is_wanted, found));
    } else if path.is_file() && (depth == 0 || (name.starts_with("solc") && is_wanted(&name))) {
        found.push(path.into());
    }
}

/// solc reads a missing import from its working folder, and refuses files outside that. So it runs in an empty one.
fn run(program: &Path, flag: &str, input: &str, is_stopped: &AtomicBool) -> Result<String, String> {
    let attempt = || {
        let folder = tempfile::tempdir()?;
        let [empty, input_file, output_file] = ["empty", "input", "output"].map(|name| folder.path().join(name));
        std::fs::create_dir(&empty)?;
        std::fs::write(&input_file, input)?;
        let mut command = Command::new(program);
        command.arg(flag).current_dir(empty).stdin(File::open(input_file)?).stdout(File::create(&output_file)?);
        let (mut child, began) = (command.stderr(Stdio::null()).spawn()?, Instant::now());
        while child.try_wait()?.is_none() {
            let is_late = began.elapsed() > TIME_LIMIT;
            if is_late || is_stopped.load(Relaxed) {
                child.kill()?;
                child.wait()?;
                let cause = if is_late {
                    format!("it ran for more than {TIME_LIMIT:?}")
                } else {
                    "the node is stopping".into()
                };
                return Err(std::io::Error::other(cause));
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        match (std::fs::read_to_string(output_file)?, child.wait()?) {
            (printed, status) if printed.is_empty() => {
                Err(std::io::Error::other(format!("it printed nothing ({status})")))
            }
            (printed, _) => Ok(printed),
        }
    };
    attempt().map_err(|error| error.to_string())
}
