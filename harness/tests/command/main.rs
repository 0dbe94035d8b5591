//! Tests of the `mbt-run` command, as a user meets it.

mod engine_limits;
mod failures;
mod guests;
mod helpers;
mod limits;
mod modules;
mod riscv;
mod streams;
mod timeouts;
mod usage;

use std::fs;
use std::process::{Command, Output};

use mbt2wasm::{Options, Source, Target};
use tempfile::TempDir;

const MODES: [&str; 2] = ["--target=wasm-gc", "--target=wasm1"];
const TARGETS: [&str; 4] = ["--target=wasm-gc", "--target=wasm1", "--target=riscv", "--target=js"];

/// A temporary folder to run commands in.
struct Folder(TempDir);

impl Folder {
    fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self(tempfile::tempdir().unwrap()).and(name, contents)
    }

    fn and(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mbt-run"));
        command.current_dir(&self.0).args(args).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    /// Runs `mbt-run` with no input.
    fn run(&self, args: &[&str]) -> Ended {
        self.command(args).output().unwrap().into()
    }
}

#[derive(Debug)]
struct Ended {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Ended {
    #[track_caller]
    fn printed(&self, output: &str) {
        assert_eq!((self.status, &*self.stdout, &*self.stderr), (Some(0), output, ""));
    }

    #[track_caller]
    fn failed(&self, status: i32, words: &str) -> &Self {
        assert!(self.status == Some(status) && self.stderr.contains(words), "expected `{words}`: {self:#?}");
        self
    }
}

fn compile(name: &str, text: &str, adjust: impl FnOnce(&mut Options)) -> Vec<u8> {
    let mut options = Options::default();
    adjust(&mut options);
    mbt2wasm::compile(&Source::new(name, text), &options).unwrap().bytes
}

fn compile_for(target: Target, text: &str) -> Vec<u8> {
    compile("program.mbt", text, |options| options.target = target)
}
