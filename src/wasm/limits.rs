//! What engines accept, from the "implementation-defined limits" of the WebAssembly JavaScript API.

pub const LOCALS: usize = 50_000;
pub const PARAMS: usize = 1_000;
pub const RESULTS: usize = 1_000;
pub const FIXED_ARRAY_OPERANDS: usize = 10_000;
pub const BR_TABLE_ENTRIES: usize = 65_520;
pub const FUNCTION_BYTES: usize = 7_654_321;

/// wasmtime builds all these in one function, and its time to compile that grows with their cube.
pub const SHARED_OBJECTS: usize = 250;
