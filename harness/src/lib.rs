//! Runs the WebAssembly that `mbt2wasm` makes, on wasmtime, with the helpers that MiniMoonBit programs import.
//!
//! A module reaches the input and output that it is given, and nothing else.

mod budget;
mod console;
mod error;
mod failure;
mod heap;
mod helpers;
mod host;
mod limits;
mod module;
mod node;
#[cfg(target_os = "linux")]
mod pages;
mod process;
mod report;
mod riscv;

pub use error::Error;
pub use failure::{Failure, Frame, Place};
pub use host::{Host, Run};
pub use limits::{Limits, Size};
pub use module::is_module;
pub use node::NodeHost;
pub use riscv::RiscvHost;
