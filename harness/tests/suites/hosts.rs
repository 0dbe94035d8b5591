//! The hosts that run compiled programs. A new host is one more entry of [`HOSTS`].

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use libtest_mimic::Failed;
use mbt_run::{Error, Limits, NodeHost, RiscvHost, Run};
use mbt2wasm::Target;

use crate::tools::{self, PATIENCE};

pub const HOSTS: &[Host] = &[
    Host {
        name: "mbt-run",
        targets: &[Target::WasmGc, Target::Wasm1],
        names_failures: true,
        deep_stack: true,
        skips_marks: true,
        fast: true,
        available: || Ok(()),
        run: mbt_run,
    },
    Host {
        name: "node",
        targets: &[Target::Js],
        names_failures: true,
        deep_stack: true,
        skips_marks: true,
        fast: false,
        available: || tools::node().map(drop),
        run: node,
    },
    Host {
        name: "judge",
        targets: &[Target::WasmGc, Target::Wasm1, Target::Js],
        names_failures: false,
        deep_stack: false,
        skips_marks: false,
        fast: true,
        available: || tools::peer("judge.mjs").and(tools::node()).map(drop),
        run: judge,
    },
    Host {
        name: "runtime-riscv",
        targets: &[Target::Riscv],
        names_failures: true,
        deep_stack: true,
        skips_marks: true,
        fast: true,
        available: || riscv_host().map(drop),
        run: |job| riscv_host()?.capture(job.program, job.input).try_into(),
    },
    Host {
        name: "judge-riscv",
        targets: &[Target::Riscv],
        names_failures: false,
        deep_stack: false,
        skips_marks: false,
        fast: true,
        available: || tools::peer("judge-riscv").and(riscv_host()).and(tools::clang()).map(drop),
        run: judge_riscv,
    },
];

pub struct Host {
    pub name: &'static str,
    pub targets: &'static [Target],
    /// Whether it reports a run-time error in our words. Others only have to fail.
    pub names_failures: bool,
    /// Whether it has stack for the cases named `deep-*`.
    pub deep_stack: bool,
    /// Whether its `read_int` skips the byte-order mark and Unicode's spaces in the cases named `marked-*`.
    pub skips_marks: bool,
    /// Whether it runs the speed suites.
    pub fast: bool,
    /// Whether it can run on this machine, or why not.
    pub available: fn() -> Result<(), String>,
    pub run: fn(&Job<'_>) -> Result<Outcome, Failed>,
}

pub struct Job<'a> {
    pub program: &'a [u8],
    pub target: Target,
    pub input: &'a [u8],
    /// Whether the program needs more memory than the contest gave.
    pub roomy: bool,
}

pub struct Outcome {
    pub output: Vec<u8>,
    /// What the host said, if the program failed at run time.
    pub failure: Option<String>,
}

impl Job<'_> {
    /// Saves the program in a file, and runs the command that `command` makes of its path.
    pub fn run_file(&self, command: impl FnOnce(&std::path::Path) -> Command) -> Result<Outcome, Failed> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join(match self.target {
            Target::WasmGc | Target::Wasm1 => "program.wasm",
            Target::Riscv => "program.s",
            Target::Js => "program.mjs",
        });
        fs::write(&path, self.program)?;
        tools::run(command(&path), self.input)
    }
}

impl TryFrom<Run> for Outcome {
    type Error = Failed;

    fn try_from(Run { output, result }: Run) -> Result<Self, Failed> {
        match result {
            Ok(()) => Ok(Self { output, failure: None }),
            Err(Error::Failed(failure)) => Ok(Self { output, failure: Some(failure.message) }),
            Err(other) => Err(other.into()),
        }
    }
}

fn mbt_run(job: &Job<'_>) -> Result<Outcome, Failed> {
    static HOST: LazyLock<mbt_run::Host> = LazyLock::new(|| {
        mbt_run::Host::new(Limits { timeout: Some(PATIENCE), ..Limits::default() }).unwrap()
    });
    HOST.capture(job.program, job.input).try_into()
}

/// The runner and the host module of `web/`.
fn node(job: &Job<'_>) -> Result<Outcome, Failed> {
    let host = NodeHost::new(tools::node()?, Limits { timeout: Some(PATIENCE), ..Limits::default() });
    host.capture(job.program, job.input).try_into()
}

/// An independent host on V8, under the conditions of the 2024 contest.
fn judge(job: &Job<'_>) -> Result<Outcome, Failed> {
    let mut node = Command::new(tools::node()?);
    node.arg(tools::peer("judge.mjs")?);
    job.run_file(|program| {
        node.arg(program).args(job.roomy.then_some("--roomy"));
        node
    })
}

fn riscv_host() -> Result<&'static RiscvHost, String> {
    static HOST: LazyLock<Result<RiscvHost, Error>> =
        LazyLock::new(|| RiscvHost::new(Limits { timeout: Some(PATIENCE), ..Limits::default() }));
    HOST.as_ref().map_err(Error::to_string)
}

/// A runtime with only the specification's helpers. It assembles with GNU as, so clang is tried as well.
fn judge_riscv(job: &Job<'_>) -> Result<Outcome, Failed> {
    let (mut clang, mut judge) = (tools::clang()?, Command::new(tools::peer("judge-riscv")?));
    let assembled = job.run_file(|program| {
        clang.arg(program).arg("-o").arg(program.with_extension("o"));
        clang
    })?;
    if let Some(complaint) = assembled.failure {
        return Err(format!("clang refuses the assembly: {complaint}").into());
    }
    job.run_file(|program| {
        // A failed check may leave a core file.
        judge.current_dir(program.parent().unwrap()).arg(program);
        judge
    })
}
