//! A process that stays alive, and answers each line with a line.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};

pub struct Server {
    process: Child,
    replies: Receiver<String>,
    pub answered: usize,
}

impl Server {
    pub fn start(command: &mut Command) -> Result<Self> {
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = started.with_context(|| format!("cannot start {command:?}"))?;
        let lines = BufReader::new(process.stdout.take().context("no pipe")?).lines();
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Ok(Self { process, replies, answered: 0 })
    }

    pub fn ask(&mut self, request: &str, patience: Duration) -> Result<String> {
        writeln!(self.process.stdin.as_ref().context("no pipe")?, "{request}")?;
        self.answered += 1;
        self.replies.recv_timeout(patience).context("the engine gave no reply")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
