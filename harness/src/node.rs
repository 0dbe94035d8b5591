//! Runs a program under Node, through the runner and the host module of `web/`.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};

use mbt2wasm::web;
use serde_json::Value;

use crate::error::{Error, cannot};
use crate::failure::{Failure, Frame, Place, Shortage};
use crate::host::Run;
use crate::limits::Limits;
use crate::module::is_module;
use crate::process::{self, scratch_folder};

/// Runs the JavaScript that `mbt2wasm` makes, or its WebAssembly, on V8.
///
/// Node is no sandbox: give it only JavaScript that you compiled yourself.
pub struct NodeHost {
    node: PathBuf,
    limits: Limits,
}

impl NodeHost {
    /// `node` is the command to start, which may be a bare name on `PATH`.
    pub fn new(node: impl Into<PathBuf>, limits: Limits) -> Self {
        Self { node: node.into(), limits }
    }

    /// Runs a program on the given input, and collects its output.
    pub fn capture(&self, program: &[u8], input: &[u8]) -> Run {
        process::capture(input, |stdin, stdout| self.run(program, stdin, stdout))
    }

    /// Runs a program, which reads and writes these streams itself.
    pub fn run(
        &self,
        program: &[u8],
        input: impl Into<Stdio>,
        output: impl Into<Stdio>,
    ) -> Result<(), Error> {
        let folder = scratch_folder()?;
        let path = |name| folder.path().join(name);
        let name = if is_module(program) { "program.wasm" } else { "program.mjs" };
        fs::write(path(name), program)?;
        fs::write(path("mbt.mjs"), web::HOST)?;
        fs::write(path("run.mjs"), web::NODE_RUNNER)?;

        let mut node = Command::new(&self.node);
        node.args([path("run.mjs"), path(name)])
            .arg("--json")
            .arg(format!("--parent={}", std::process::id()))
            .arg(format!("--max-stack={}", self.limits.stack.0));
        node.args(self.limits.memory.map(|size| format!("--max-memory={}", size.0)));
        node.args(self.limits.timeout.map(|time| format!("--timeout={}", time.as_secs_f64().max(1e-9))));
        node.stdin(input).stdout(output).stderr(File::create(path("errors"))?);
        match node.status().map_err(cannot_start)? {
            status if status.success() => Ok(()),
            status => Err(self.interpret(status, &String::from_utf8_lossy(&fs::read(path("errors"))?))),
        }
    }

    /// The runner's last line is its report, as JSON. Without one, Node itself has failed.
    fn interpret(&self, status: ExitStatus, errors: &str) -> Error {
        let report: Value = errors.lines().last().and_then(|line| line.parse().ok()).unwrap_or_default();
        let shortage = match report["exceeded"].as_str() {
            Some("memory") => Some(Shortage::Heap),
            Some("array") => Some(Shortage::Array("2 GiB of numbers, or 120 million objects")),
            _ => None,
        };
        // A runner whose program is blocked has to kill itself, so only the report has the status.
        let failure = match (report["status"].as_u64(), report["message"].as_str()) {
            _ if let Some(shortage) = shortage => Failure::out_of_memory(shortage, &self.limits),
            (Some(3), Some("time limit exceeded")) => Failure::timed_out(&self.limits),
            (Some(3), Some("stack overflow")) => Failure::stack_overflow(&self.limits),
            (Some(3), Some(message)) => Failure::new(message),
            (Some(1), Some(reason)) => return Error::Module(reason.into()),
            (_, Some(message)) => return io::Error::other(message).into(),
            (_, None) => {
                let message =
                    format!("Node, which must be version 18.11 or newer, ended with {status}:\n{errors}");
                return io::Error::other(message.trim_end()).into();
            }
        };
        let frames = report["frames"].as_array().into_iter().flatten().filter_map(frame).collect();
        Error::Failed(Failure { frames, truncated: report["truncated"] == true, ..failure })
    }
}

fn frame(frame: &Value) -> Option<Frame> {
    let text = |key: &str| frame[key].as_str().map(String::from);
    let number = |key: &str| frame[key].as_u64()?.try_into().ok();
    let place = Place { file: text("file")?, line: number("line")?, column: number("column")? };
    Some(Frame { function: text("function")?, place: Some(place) })
}

fn cannot_start(error: io::Error) -> io::Error {
    let missing = "`--target js` needs `node`, which is not on PATH; get it from https://nodejs.org, \
        or on Debian or Ubuntu run `sudo apt install nodejs`";
    match error.kind() {
        ErrorKind::NotFound => io::Error::new(ErrorKind::NotFound, missing),
        _ => cannot("start `node`", error),
    }
}
