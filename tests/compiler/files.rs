//! Files as people save them compile as a clean one does, with the same lines and columns.

use mbt2wasm::{Emit, Options, Source};

const CLEAN: &str = "// 表示 (a comment)\nfn main {\n  let x = 1 // 能\n  -x\n  print_int(x)\n}\n";

/// The tree, which has every node's line and column.
fn tree(bytes: &[u8]) -> String {
    let mut options = Options::default();
    options.emit = Some(Emit::Ast);
    let source = Source::decode("test.mbt", bytes);
    let output = mbt2wasm::compile(&source, &options)
        .unwrap_or_else(|errors| panic!("{}", errors.render(&source, false)));
    String::from_utf8(output.bytes).unwrap()
}

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) {
    assert_eq!(tree(bytes.as_ref()), tree(CLEAN.as_bytes()));
}

#[test]
fn byte_order_mark() {
    assert_clean(format!("\u{feff}{CLEAN}"));
    assert_eq!(tree("\u{feff}let a = 1".as_bytes()), tree(b"let a = 1"));
}

#[test]
fn utf16_in_either_order_with_or_without_a_mark() {
    for text in [format!("\u{feff}{CLEAN}"), CLEAN.replace('\n', "\r\n")] {
        assert_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
}

#[test]
fn line_endings() {
    assert_clean(CLEAN.replace('\n', "\r\n"));
    assert_clean(CLEAN.replace('\n', "\r"));
    assert_clean(CLEAN.trim_end());
    assert_clean(format!("{CLEAN}\u{1a}"));
}

#[test]
fn other_spaces() {
    for space in ["\t", "\u{a0}", "\u{3000}", "\u{202f}", "\u{200b}"] {
        assert_clean(CLEAN.replace(' ', space));
    }
}

#[test]
fn legacy_code_pages() {
    // In Shift JIS, the second byte of 表 and of 能 is a backslash.
    for encoding in [encoding_rs::GBK, encoding_rs::BIG5, encoding_rs::SHIFT_JIS, encoding_rs::EUC_KR] {
        assert_clean(encoding.encode(CLEAN).0);
        assert_clean(encoding.encode(&CLEAN.replace(' ', "\u{3000}")).0);
    }
    let western = CLEAN.replace("表示", "déjà").replace('能', "é");
    assert_clean(encoding_rs::WINDOWS_1252.encode(&western).0);
    assert_clean(encoding_rs::WINDOWS_1252.encode(&western.replace(' ', "\u{a0}")).0);
}

#[test]
fn an_error_in_gbk_shows_its_characters() {
    let source = Source::decode("test.mbt", &encoding_rs::GBK.encode("fn main {\r\n\tf(1)； // 注释\r\n}").0);
    let text = mbt2wasm::check(&source, &Options::default()).unwrap_err().render(&source, false);
    assert!(text.contains("test.mbt:2:6") && text.contains("f(1)； // 注释"), "{text}");
}

#[test]
fn a_file_of_only_comments_is_an_empty_program() {
    assert_eq!(tree(b""), "");
    assert_eq!(tree(b"///|\n// nothing yet"), "");
}
