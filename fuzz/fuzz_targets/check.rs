//! Any bytes, as a source file, are decoded, parsed and checked, and their messages shown.

#![no_main]

use mbt2wasm::{Options, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode("fuzz.mbt", bytes);
    let result = mbt2wasm::check(&source, &Options::default());
    let (Ok(messages) | Err(messages)) = &result;
    assert_eq!(messages.has_errors(), result.is_err());
    assert_eq!(messages.render(&source, false).is_empty(), messages.is_empty());
    assert_eq!(messages.to_json(&source).lines().count(), messages.len());
});
