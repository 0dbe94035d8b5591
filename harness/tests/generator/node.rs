//! Keeps worker.mjs running under Node, and hands it programs.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

use crate::case::Outcome;
use crate::engine::PATIENCE;
use crate::support;

/// Node never unloads a module, so a worker retires after this many.
const LIFETIME: usize = 5000;

struct Worker {
    process: Child,
    replies: Receiver<String>,
    served: usize,
}

/// Runs a program whose file would have this extension.
pub fn run(extension: &str, program: &[u8], input: &str) -> Result<Outcome> {
    static OURS: Mutex<Option<Worker>> = Mutex::new(None);
    static PEERS: Mutex<Option<Worker>> = Mutex::new(None);
    let is_source = extension == "mbt";
    let mut slot = if is_source { &PEERS } else { &OURS }.lock().unwrap();
    let mut worker =
        slot.take().filter(|worker| worker.served < LIFETIME).map_or_else(|| Worker::start(is_source), Ok)?;
    let file = tempfile::Builder::new().suffix(&format!(".{extension}")).tempfile()?;
    fs::write(&file, program)?;
    writeln!(
        worker.process.stdin.as_ref().context("no pipe")?,
        "{}",
        json!({ "file": file.path(), "input": input })
    )?;
    // The official compiler may first have to be installed.
    let patience = if is_source { PATIENCE * 60 } else { PATIENCE };
    let reply: Value = worker.replies.recv_timeout(patience).context("Node gave no reply")?.parse()?;
    worker.served += 1;
    *slot = Some(worker);
    if let Some(error) = reply["error"].as_str() {
        bail!("{error}");
    }
    let output = serde_json::from_value(reply["output"].clone())?;
    Ok(Outcome { output, failure: reply["failure"].as_str().map(str::to_owned) })
}

impl Worker {
    fn start(is_for_peer: bool) -> Result<Self> {
        let mut node = Command::new(support::node().map_err(anyhow::Error::msg)?);
        if is_for_peer {
            // The official compiler recurses deeply, and prints every warning.
            node.arg("--stack-size=7000").stderr(Stdio::null());
        }
        node.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/generator/worker.mjs"));
        let mut process = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let lines = BufReader::new(process.stdout.take().context("no pipe")?).lines();
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Ok(Self { process, replies, served: 0 })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
