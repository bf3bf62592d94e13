//! Manages the nodes that were started with `--detach`. Each holds its record file while it runs, so that a
//! stale record is never mistaken for another process that has since been given the same pid.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant, SystemTime};

use alloy_primitives::aliases::B32;
use devnode_config::Options;
use devnode_platform::{Readers, files, folders, process};
use serde_json::{Value, json};

use crate::Failure;
use crate::terminal;

/// The environment variable that passes a detached node its instance name.
pub(crate) const NAME_VARIABLE: &str = "DEVNODE_INSTANCE";
const STOP_TIMEOUT: Duration = Duration::from_secs(60);

/// The record file of this process. Dropping it deletes the file.
pub(crate) struct Instance {
    path: PathBuf,
    _held: File,
}

pub(crate) fn own_name() -> Option<String> {
    std::env::var(NAME_VARIABLE).ok()
}

/// Starts this command again in the background, and prints its name once it listens.
pub(crate) fn detach() -> Result<(), Failure> {
    let name = format!("devnode_{:x}", B32::random());
    let failed = |error: io::Error| format!("cannot start a node in the background: {error}");
    let mut command = Command::new(std::env::current_exe().map_err(failed)?);
    process::detach(command.args(std::env::args_os().skip(1)).env(NAME_VARIABLE, &name));
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(failed)?;

    // A node prints nothing to standard output before it listens, so any output means that it has started.
    if child.stdout.take().is_some_and(|out| BufReader::new(out).fill_buf().is_ok_and(|first| !first.is_empty())) {
        terminal::print(&format!("{name}\n"));
        return Ok(());
    }
    let printed = String::from_utf8_lossy(&child.wait_with_output().map_err(failed)?.stderr).into_owned();
    Err(printed.rsplit("error: ").next().unwrap_or_default().trim().into())
}

pub(crate) fn register(name: &str, options: &Options, address: SocketAddr) -> Result<Instance, Failure> {
    let path = folder()?.join(name);
    let record = json!({ "version": 1, "pid": std::process::id(), "dialect": options.dialect.name, "address": address, "started": now() });
    // The record is written under a temporary name, so that no reader finds it incomplete or not yet held.
    let writer = path.with_extension("new");
    let written = fs::create_dir_all(folder()?).and_then(|()| files::create_held(&writer, Readers::Usual)).and_then(
        |mut file| {
            file.write_all(record.to_string().as_bytes())?;
            files::replace(&writer, &path).map(|()| file)
        },
    );
    Ok(Instance { _held: written.map_err(|error| format!("cannot write {}: {error}", path.display()))?, path })
}

pub(crate) fn list() -> Result<(), Failure> {
    let records = fs::read_dir(folder()?).into_iter().flatten().flatten();
    let mut names: Vec<_> = records.filter_map(|file| file.file_name().into_string().ok()).collect();
    names.sort();
    let row = |[pid, name, dialect, address, uptime]: [&str; 5]| {
        format!("{pid:<9}{name:<19}{dialect:<9}{address:<23}{uptime}\n")
    };
    let rows = names.iter().filter_map(|name| {
        let (_, record) = running(name)?;
        let uptime = format!("{} s", now().saturating_sub(record["started"].as_u64()?));
        Some(row([&record["pid"].to_string(), name, record["dialect"].as_str()?, record["address"].as_str()?, &uptime]))
    });
    let rows: String = rows.collect();
    let heading = row(["PID", "Name", "Dialect", "Host", "Uptime"]);
    terminal::print(&if rows.is_empty() { "No detached instances found\n".into() } else { heading + &rows });
    Ok(())
}

pub(crate) fn stop(name: &str) -> Result<(), Failure> {
    let unknown = || format!("no instance is named {name:?}: `devnode instances list` shows them");
    let (path, record) = running(name).ok_or_else(unknown)?;
    let pid = record["pid"].as_u64().and_then(|pid| pid.try_into().ok()).ok_or_else(unknown)?;
    process::ask_to_stop(pid).map_err(|error| format!("cannot stop {name}: {error}"))?;
    let deadline = Instant::now() + STOP_TIMEOUT;
    while files::is_held(&path) {
        if Instant::now() > deadline {
            return Err(format!("{name} has not stopped after {STOP_TIMEOUT:?}").into());
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    terminal::print("Instance stopped\n");
    Ok(())
}

/// Returns the record of a running node, and its path. A record that is not held belongs to a dead process, and is deleted.
fn running(name: &str) -> Option<(PathBuf, Value)> {
    let path = folder().ok().filter(|_| !name.contains(['/', '\\', ':', '.']))?.join(name);
    if !files::is_held(&path) {
        _ = fs::remove_file(path);
        return None;
    }
    let record = serde_json::from_slice(&fs::read(&path).ok()?).ok()?;
    Some((path, record))
}

fn folder() -> Result<PathBuf, Failure> {
    Ok(folders::state()
        .ok_or("there is no home folder for the list of instances: set XDG_STATE_HOME")?
        .join("devnode/instances"))
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}

impl Drop for Instance {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path);
    }
}
