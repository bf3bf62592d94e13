use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_devnode");
pub(crate) const ALICE: &str = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
/// Only a hang takes this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Node {
    child: Child,
    lines: Mutex<mpsc::Receiver<String>>,
    pub(crate) banner: String,
    pub(crate) port: u16,
}

pub(crate) fn devnode(flags: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(flags.split_whitespace());
    command
}

/// devnode under a limit of the shell's `ulimit`.
pub(crate) fn limited(limit: &str, flags: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit {limit} && exec \"$0\" \"$@\""), BINARY]).args(flags.split_whitespace());
    command
}

/// A request's whole reply.
pub(crate) fn try_ask(port: u16, path: &str, method: &str, params: Value) -> std::io::Result<Value> {
    let body = json!({ "id": 1, "method": method, "params": params }).to_string();
    Ok(serde_json::from_str(&try_post(port, path, "", &body)?.1)?)
}

/// Waits for what another thread or process does.
#[track_caller]
pub(crate) fn until(mut is_done: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_done() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// What a command that must fail prints.
#[track_caller]
pub(crate) fn error_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(!output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

/// The status line with the headers, and the body.
pub(crate) fn try_post(port: u16, path: &str, headers: &str, body: &str) -> std::io::Result<(String, String)> {
    let (mut stream, mut reply) = (TcpStream::connect(("127.0.0.1", port))?, String::new());
    let head = format!(
        "POST {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: {}\r\n{headers}",
        body.len()
    );
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.write_all(format!("{head}\r\n{body}").as_bytes())?;
    stream.read_to_string(&mut reply)?;
    let (head, body) = reply.split_once("\r\n\r\n").ok_or(std::io::ErrorKind::UnexpectedEof)?;
    Ok((head.into(), body.into()))
}

impl Node {
    pub(crate) fn start(flags: &str) -> Self {
        Self::spawn(&mut devnode(flags))
    }

    pub(crate) fn spawn(command: &mut Command) -> Self {
        let mut child = command.args(["--port", "0"]).stdout(Stdio::piped()).spawn().unwrap();
        let (output, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), mpsc::sync_channel(0));
        std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line + "\n")));
        let mut node = Self { child, lines: Mutex::new(lines), banner: String::new(), port: 0 };
        node.banner = node.read_until("127.0.0.1:");
        node.port = node.banner.rsplit(':').next().unwrap().trim_end_matches(['/', '\n']).parse().unwrap();
        node
    }

    /// What it prints, up to the end of the first line with `words`.
    pub(crate) fn read_until(&mut self, words: &str) -> String {
        let mut text = String::new();
        while !text.contains(words) {
            let line = self.lines.get_mut().unwrap().recv_timeout(PATIENCE);
            text += &line.unwrap_or_else(|cause| panic!("{cause} before {words:?}:\n{text}"));
        }
        text
    }

    pub(crate) fn post(&self, headers: &str, body: &str) -> (String, String) {
        try_post(self.port, "/", headers, body).unwrap()
    }

    pub(crate) fn reply(&self, method: &str, params: Value) -> Value {
        try_ask(self.port, "/", method, params).unwrap()
    }

    #[track_caller]
    pub(crate) fn ask(&self, method: &str, params: Value) -> Value {
        let reply = self.reply(method, params);
        reply.get("result").unwrap_or_else(|| panic!("{method}: {reply}")).clone()
    }

    pub(crate) fn end_with(&mut self, signal: Signal) -> ExitStatus {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
        self.child.wait().unwrap()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
