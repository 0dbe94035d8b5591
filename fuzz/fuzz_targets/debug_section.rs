//! Any bytes, as a module's debug section, are refused or answer every question in bounded time.

#![no_main]

use mbt2wasm::debug::DebugInfo;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(info) = DebugInfo::parse(bytes) else { return };
    assert!(info.file().len() <= bytes.len());
    for offset in (0..256).chain([u32::MAX]) {
        assert!(info.message(offset).is_none_or(|message| message.len() <= bytes.len()));
        assert!(info.frames(offset).nth(bytes.len()).is_none(), "the frames form a cycle");
    }
});
