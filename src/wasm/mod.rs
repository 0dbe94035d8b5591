//! The WebAssembly back end.

pub mod debug;
