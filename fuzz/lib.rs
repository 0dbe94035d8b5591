//! What the fuzz targets share.

use mbt2wasm::{Options, Source};

/// Checks a file of this name, and shows its messages in both forms.
pub fn check(name: &str, bytes: &[u8]) {
    let source = Source::decode(name, bytes);
    let result = mbt2wasm::check(&source, &Options::default());
    let (Ok(messages) | Err(messages)) = &result;
    assert_eq!(messages.has_errors(), result.is_err());
    assert_eq!(messages.render(&source, false).is_empty(), messages.is_empty());
    assert_eq!(messages.to_json(&source).lines().count(), messages.len());
}
