//! Runs programs on V8, through worker.mjs.

use std::fs;
use std::process::{Command, Stdio};
use std::sync::Mutex;

use anyhow::{Error, Result, bail};
use serde_json::{Value, json};

use super::server::Server;
use super::{FOLDER, PATIENCE};
use crate::case::Outcome;
use crate::support;

/// Node never unloads a module, so a worker retires after this many.
const LIFETIME: usize = 5000;

/// Runs a program whose file would have this extension.
pub fn run(extension: &str, program: &[u8], input: &str) -> Result<Outcome> {
    static OURS: Mutex<Option<Server>> = Mutex::new(None);
    static PEERS: Mutex<Option<Server>> = Mutex::new(None);
    let is_for_peer = extension == "mbt";
    let mut slot = if is_for_peer { &PEERS } else { &OURS }.lock().unwrap();
    // A worker goes back in its slot only once it has replied.
    let worker = slot.take().filter(|worker| worker.answered < LIFETIME);
    let mut worker = worker.map_or_else(|| start(is_for_peer), Ok)?;
    let file = tempfile::Builder::new().suffix(&format!(".{extension}")).tempfile()?;
    fs::write(&file, program)?;
    // The official compiler may first have to be installed.
    let patience = if is_for_peer { PATIENCE * 30 } else { PATIENCE };
    let request = json!({ "file": file.path(), "input": input });
    let reply: Value = worker.ask(&request.to_string(), patience)?.parse()?;
    *slot = Some(worker);
    if let Some(error) = reply["error"].as_str() {
        bail!("{error}");
    }
    let output = serde_json::from_value(reply["output"].clone())?;
    Ok(Outcome { output, failure: reply["failure"].as_str().map(str::to_owned) })
}

fn start(is_for_peer: bool) -> Result<Server> {
    let mut node = Command::new(support::node().map_err(Error::msg)?);
    if is_for_peer {
        // The official compiler recurses deeply, and prints every warning.
        node.arg("--stack-size=7000").stderr(Stdio::null());
    }
    Server::start(node.arg(format!("{FOLDER}/worker.mjs")))
}
