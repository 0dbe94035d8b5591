//! Any bytes, as a MiniMoonBit file, are decoded, parsed and checked, and their messages shown.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mbt2wasm_fuzz::check("fuzz.mbt", bytes));
