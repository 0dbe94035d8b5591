//! Finds what tests need outside this package, and runs other programs.

use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use libtest_mimic::Failed;

use crate::hosts::Outcome;
pub use crate::support::node;

/// How long a program may run before it counts as hanging.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// The checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The folder of public suites and independent hosts, beside the checkout.
pub fn shared() -> PathBuf {
    root().with_file_name("shared")
}

pub fn peer(name: &str) -> Result<PathBuf, String> {
    let path = shared().join("peers").join(name);
    if path.exists() { Ok(path) } else { Err(format!("{} is missing", path.display())) }
}

/// The command that assembles RISC-V with clang.
pub fn clang() -> Result<Command, String> {
    static FOUND: LazyLock<bool> = LazyLock::new(|| Command::new("clang").arg("--version").output().is_ok());
    let mut clang = Command::new("clang");
    clang.args(["--target=riscv64-linux-gnu", "-march=rv64gc", "-Werror", "-c"]);
    if *FOUND { Ok(clang) } else { Err("needs clang, which tests/run installs".into()) }
}

/// Runs a command to its end. Files stand in for pipes, so neither side ever waits for the other.
pub fn run(mut command: Command, input: &[u8]) -> Result<Outcome, Failed> {
    let (mut stdin, stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input)?;
    stdin.rewind()?;
    let mut child = command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?;
    let started = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        } else if started.elapsed() > PATIENCE {
            child.kill()?;
            child.wait()?;
            return Err(format!("still running after {PATIENCE:?}").into());
        }
        thread::sleep(Duration::from_millis(2));
    };
    let complaint = format!("{status}\n{}", String::from_utf8_lossy(&contents(stderr)?));
    Ok(Outcome { output: contents(stdout)?, failure: (!status.success()).then_some(complaint) })
}

fn contents(mut file: std::fs::File) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
