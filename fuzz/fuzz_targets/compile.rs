//! A program that checks also compiles, for every target, past the IR's verifier and the Wasm validator.

#![no_main]

use libfuzzer_sys::Corpus;
use mbt2wasm::{Level, Options, Source, Target};

libfuzzer_sys::fuzz_target!(|text: &str| -> Corpus {
    let source = Source::new("fuzz.mbt", text);
    let mut options = Options::default();
    if mbt2wasm::check(&source, &options).is_err() {
        return Corpus::Reject;
    }
    // One build an input keeps the fuzzer quick, and mutation soon tries the others.
    options.target = [Target::WasmGc, Target::Wasm1, Target::Riscv, Target::Js][text.len() % 4];
    options.level = [Level::O0, Level::O2, Level::Os][text.len() % 3];
    if let Err(errors) = mbt2wasm::compile(&source, &options) {
        panic!("{options:?}\n{}", errors.render(&source, false));
    }
    Corpus::Keep
});
