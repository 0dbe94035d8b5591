//! Runs the WebAssembly that `mbt2wasm` makes, on wasmtime, with the helpers that MiniMoonBit programs import.
//!
//! A module reaches the input and output that it is given, and nothing else.
//!
//! ```
//! use mbt_run::{Host, Limits};
//! use mbt2wasm::{Options, Source};
//!
//! let source = Source::new("double.mbt", "fn main { print_int(2 * read_int()) }");
//! let module = mbt2wasm::compile(&source, &Options::default())?.bytes;
//! let run = Host::new(Limits::default())?.capture(&module, b"21");
//! run.result?;
//! assert_eq!(run.output, b"42");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
mod state;
mod trap;
mod watchdog;

pub use error::Error;
pub use failure::{Failure, Frame, Place};
pub use host::{Host, Run};
pub use limits::{Limits, Size};
pub use module::is_module;
pub use node::NodeHost;
pub use riscv::RiscvHost;
