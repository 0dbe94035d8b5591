//! An optimising compiler from MiniMoonBit to WebAssembly, RISC-V and JavaScript.

mod diagnostic;
mod ir;
mod lower;
mod options;
mod source;
mod syntax;
mod types;
mod wasm;

pub use diagnostic::Diagnostics;
pub use options::{Emit, Language, Level, Options, Target};
pub use source::Source;
pub use wasm::debug;
