//! What runs compiled programs. A new engine is one more entry of [`ENGINES`].

use std::sync::LazyLock;
use std::time::Duration;

use anyhow::Result;
use mbt_run::{Error, Host, Limits, RiscvHost, Run, Size};
use mbt2wasm::Target;

use crate::case::Outcome;
use crate::node;

/// How long a program may run before it counts as hanging.
pub const PATIENCE: Duration = Duration::from_secs(10);

/// The stack is small, so that tail calls that take some overflow it.
const LIMITS: Limits =
    Limits { timeout: Some(PATIENCE), memory: Some(Size(256 << 20)), stack: Size(256 << 10) };

pub struct Engine {
    pub name: &'static str,
    /// What it runs. Without a target, it takes the source itself.
    pub target: Option<Target>,
    pub run: fn(program: &[u8], input: &str) -> Result<Outcome>,
}

pub const ENGINES: &[Engine] = &[
    Engine { name: "wasm-gc", target: Some(Target::WasmGc), run: wasmtime },
    Engine { name: "wasm1", target: Some(Target::Wasm1), run: wasmtime },
    Engine { name: "riscv", target: Some(Target::Riscv), run: qemu },
    Engine { name: "js", target: Some(Target::Js), run: |program, input| node::run("mjs", program, input) },
    Engine { name: "v8-wasm-gc", target: Some(Target::WasmGc), run: v8 },
    Engine { name: "v8-wasm1", target: Some(Target::Wasm1), run: v8 },
    Engine { name: "moonc", target: None, run: |source, input| node::run("mbt", source, input) },
];

fn wasmtime(program: &[u8], input: &str) -> Result<Outcome> {
    static HOST: LazyLock<Host> = LazyLock::new(|| Host::new(LIMITS).unwrap());
    outcome(HOST.capture(program, input.as_bytes()))
}

fn qemu(program: &[u8], input: &str) -> Result<Outcome> {
    static HOST: LazyLock<RiscvHost> =
        LazyLock::new(|| RiscvHost::new(LIMITS).unwrap_or_else(|error| panic!("{error}")));
    outcome(HOST.capture(program, input.as_bytes()))
}

fn v8(program: &[u8], input: &str) -> Result<Outcome> {
    node::run("wasm", program, input)
}

fn outcome(Run { output, result }: Run) -> Result<Outcome> {
    match result {
        Ok(()) => Ok(Outcome { output, failure: None }),
        Err(Error::Failed(failure)) => Ok(Outcome { output, failure: Some(failure.message) }),
        Err(other) => Err(other.into()),
    }
}
