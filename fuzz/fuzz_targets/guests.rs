//! The same as `check`, for each guest language.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["fuzz.rkt", "fuzz.numb", "fuzz.moonlight"] {
        mbt2wasm_fuzz::check(name, bytes);
    }
});
