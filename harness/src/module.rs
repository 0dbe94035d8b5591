//! Recognises a WebAssembly module, and names what is wrong with one that cannot be loaded.

use wasmparser::{Chunk, Parser, Payload};

const MAGIC: &[u8] = b"\0asm";

/// The magic number after a shell has taken it for text and saved it as UTF-16, or as UTF-8 with a mark.
const MANGLED: [(&[u8], &str); 2] = [(b"\xff\xfe\0\0a\0s\0m\0", "UTF-16"), (b"\xef\xbb\xbf\0asm", "UTF-8")];

/// wasmtime sets all of these up in one function, and panics if there are a few thousand more.
const MOST_REFERENCE_GLOBALS: usize = 60_000;

/// Whether `bytes` are, or once were, a module.
pub fn is_module(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || mangled_encoding(bytes).is_some()
}

pub fn has_start_section(wasm: &[u8]) -> bool {
    payloads(wasm).any(|payload| matches!(payload, Payload::StartSection { .. }))
}

/// Refuses a module that is valid, but more than the engine can compile.
pub fn check_size(wasm: &[u8]) -> Result<(), String> {
    let globals = payloads(wasm).find_map(|payload| match payload {
        Payload::GlobalSection(globals) => Some(globals),
        _ => None,
    });
    let globals = globals.into_iter().flatten().map_while(Result::ok);
    match globals.filter(|global| global.ty.content_type.is_reference_type()).count() {
        ..=MOST_REFERENCE_GLOBALS => Ok(()),
        count => Err(format!(
            "it has {count} globals that hold references, and the limit is {MOST_REFERENCE_GLOBALS}"
        )),
    }
}

fn payloads(wasm: &[u8]) -> impl Iterator<Item = Payload<'_>> {
    Parser::new(0).parse_all(wasm).map_while(Result::ok)
}

pub fn custom_section<'a>(wasm: &'a [u8], name: &str) -> Option<&'a [u8]> {
    payloads(wasm).find_map(|payload| match payload {
        Payload::CustomSection(section) if section.name() == name => Some(section.data()),
        _ => None,
    })
}

/// Why the engine refused `bytes`, in the user's terms where the cause is a common one.
pub fn diagnose(bytes: &[u8], refusal: &wasmtime::Error) -> String {
    if bytes.is_empty() {
        "it is empty\n  = help: `>` leaves an empty file when compilation fails; look at the compiler's errors".into()
    } else if let Some(encoding) = mangled_encoding(bytes) {
        format!(
            "it was saved as {encoding} text, as PowerShell's `>` does\n  = help: compile it again with `-o FILE`"
        )
    } else if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
        "it is not a binary WebAssembly module\n  = help: compile with `--target wasm-gc` or `wasm1`, and no `--emit`"
            .into()
    } else if is_truncated(bytes) {
        format!("it is truncated after {} bytes\n  = help: copy or compile it again", bytes.len())
    } else {
        let cause = refusal.root_cause().to_string();
        format!(
            "it is not valid WebAssembly: {}",
            cause.trim_start_matches("Invalid input WebAssembly code ")
        )
    }
}

fn mangled_encoding(bytes: &[u8]) -> Option<&'static str> {
    MANGLED.iter().find(|(start, _)| bytes.starts_with(start)).map(|&(_, encoding)| encoding)
}

/// Whether the bytes end inside a section, or before the code of functions that they declare.
fn is_truncated(mut bytes: &[u8]) -> bool {
    let mut parser = Parser::new(0);
    let mut code_due = false;
    loop {
        match parser.parse(bytes, false) {
            Ok(Chunk::Parsed { consumed, payload }) => {
                bytes = &bytes[consumed..];
                match payload {
                    Payload::FunctionSection(functions) => code_due = functions.count() > 0,
                    Payload::CodeSectionEntry(_) => code_due = false,
                    _ => {}
                }
            }
            Ok(Chunk::NeedMoreData(_)) => {
                let cut_short =
                    |error: wasmparser::BinaryReaderError| error.message().contains("end-of-file");
                return code_due || parser.parse(bytes, true).is_err_and(cut_short);
            }
            Err(_) => return false,
        }
    }
}
