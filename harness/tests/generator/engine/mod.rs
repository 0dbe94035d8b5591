//! What runs compiled programs. A new engine is one more entry of [`ENGINES`].

mod node;
mod qemu;
mod server;

use std::sync::LazyLock;
use std::time::Duration;

use anyhow::Result;
use mbt_run::{Error, Host, Limits, Run, Size};
use mbt2wasm::Target;

use crate::case::Outcome;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/generator/engine");

/// How long a program may run before it counts as hanging.
const PATIENCE: Duration = Duration::from_secs(20);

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
    Engine { name: "v8-wasm-gc", target: Some(Target::WasmGc), run: v8 },
    Engine { name: "v8-wasm1", target: Some(Target::Wasm1), run: v8 },
    Engine { name: "riscv", target: Some(Target::Riscv), run: qemu::run },
    Engine { name: "js", target: Some(Target::Js), run: |module, input| node::run("mjs", module, input) },
    Engine { name: "moonc", target: None, run: |source, input| node::run("mbt", source, input) },
];

fn wasmtime(module: &[u8], input: &str) -> Result<Outcome> {
    static HOST: LazyLock<Host> = LazyLock::new(|| Host::new(LIMITS).unwrap());
    let Run { output, result } = HOST.capture(module, input.as_bytes());
    match result {
        Ok(()) => Ok(Outcome { output, failure: None }),
        Err(Error::Failed(failure)) => Ok(Outcome { output, failure: Some(failure.message) }),
        Err(other) => Err(other.into()),
    }
}

fn v8(module: &[u8], input: &str) -> Result<Outcome> {
    node::run("wasm", module, input)
}
