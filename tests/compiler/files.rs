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
fn unmarked_utf16_that_is_mostly_chinese() {
    let text = CLEAN.replace("表示", &"一个中文注释".repeat(500));
    assert_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    assert_eq!(Source::decode("test.mbt", b"let a = 1 // \0\n").text(), "let a = 1 // \0\n");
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
fn a_doubtful_line_takes_the_code_page_of_the_others() {
    for (encoding, text) in [
        (encoding_rs::SHIFT_JIS, "/* 注 */\u{3000}1;\nlet\u{3000}a = 1;"),
        (encoding_rs::WINDOWS_1252, "\"café\";\n\"élève\";"),
        (encoding_rs::GBK, "\"你好\";\n// 注释"),
    ] {
        assert_eq!(Source::decode("test.numb", &encoding.encode(text).0).text(), text);
    }
}

#[test]
fn guests_take_the_same_spaces() {
    for (name, clean) in [
        ("test.rkt", "(define x 1)\n (+ x 1) "),
        ("test.numb", "let x = 1;\n x + 1; "),
        ("test.moonlight", "x = 1;\n Write(x + 1); "),
    ] {
        let module =
            |text: &str| mbt2wasm::compile(&Source::new(name, text), &Options::default()).unwrap().bytes;
        for space in ["\t", "\u{a0}", "\u{3000}", "\u{200b}", "\u{2060}", "\u{feff}", "\u{1a}"] {
            assert!(module(&clean.replace(' ', space)) == module(clean), "{name}: {space:?}");
        }
    }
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

#[test]
fn unmarked_utf16_is_known_by_its_start_and_its_punctuation() {
    let comment = format!("// {}\nfn main {{ }}", "一一一开一下".repeat(2_000));
    for text in [&comment, "\u{3000}\u{3000}fn main { }", "\"一\";", ";一一一一\n1", "42"] {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<_> = text.encode_utf16().flat_map(unit).collect();
            assert_eq!(Source::decode("test.mbt", &bytes).text(), text);
        }
    }
}

#[test]
fn stray_zeros_do_not_make_utf16() {
    for text in ["// a\0b\0c\0d\0e\0 \0f\0\nfn main { }", "//\0x\0y\0z\0w\0\n", "\0asm\u{1}\0\0\0\0 \0A"] {
        assert_eq!(Source::decode("test.mbt", text.as_bytes()).text(), text);
    }
}

#[test]
fn a_damaged_line_leaves_the_others_their_code_page() {
    for (encoding, text) in [
        (encoding_rs::GBK, "\"你好，世界\";\n\"这是一个测试\";\n"),
        (encoding_rs::GBK, "\"你好\";\n"),
        (encoding_rs::BIG5, "\"你好，世界\";\n\"這是一個測試\";\n"),
        (encoding_rs::SHIFT_JIS, "\"こんにちは\";\n\"これはテストです\";\n"),
        (encoding_rs::EUC_KR, "\"안녕하세요\";\n\"이것은 시험입니다\";\n"),
    ] {
        let bytes = [&encoding.encode(text).0[..], b"// \xC4\xE3\xBA \xFF\n"].concat();
        let decoded = Source::decode("test.numb", &bytes);
        assert!(decoded.text().starts_with(text), "{}: {}", encoding.name(), decoded.text());
    }
}

#[test]
fn strings_in_legacy_code_pages() {
    for (encoding, strings) in [
        (encoding_rs::GBK, &["你好", "中文", "是", "结果：", "错误", "请输入一个数", "张三", "完成"][..]),
        (encoding_rs::BIG5, &["請輸入一個數", "計算的結果是"]),
        (encoding_rs::SHIFT_JIS, &["こんにちは", "結果を表示する"]),
        (encoding_rs::EUC_KR, &["안녕하세요"]),
        (encoding_rs::WINDOWS_1251, &["Привет, мир"]),
        (encoding_rs::WINDOWS_1252, &["café", "Größe", "año"]),
    ] {
        for string in strings {
            let text = format!("let s = \"{string}\";\n");
            assert_eq!(Source::decode("test.numb", &encoding.encode(&text).0).text(), text);
        }
    }
}
