//! Bytes to text, in whatever encoding an editor saved them.

use std::borrow::Cow;

use encoding_rs::{BIG5, Encoding, GB18030, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and whether its code page is a guess.
pub fn decode(bytes: &[u8]) -> (String, bool) {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    if encoding != UTF_8 {
        return (encoding.decode_without_bom_handling(bytes).0.into_owned(), false);
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => (text.to_owned(), false),
        Err(_) => (decode_legacy(bytes), true),
    }
}

/// Programs are mostly ASCII, so UTF-16 shows as a zero in every other byte.
fn guess_unmarked(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match even.abs_diff(odd) * 8 > sample.len() {
        true if odd > even => UTF_16LE,
        true => UTF_16BE,
        false => UTF_8,
    }
}

/// In MiniMoonBit only comments and odd spaces depend on the code page, so a wrong guess is harmless.
/// Each line is decoded alone, so that no multi-byte character swallows a line break.
fn decode_legacy(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    lines.map(decode_line).collect()
}

/// Prefers the code page in which the line's code has nothing but ASCII and spaces.
fn decode_line(line: &[u8]) -> Cow<'_, str> {
    let strictly =
        |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(line);
    let is_code = |text: &Cow<str>| {
        let mut code = text.split("//").next().unwrap_or_default().chars();
        code.all(|character| character.is_ascii() || character.is_whitespace())
    };
    strictly(UTF_8)
        .or_else(|| [GB18030, WINDOWS_1252, BIG5, SHIFT_JIS].into_iter().filter_map(strictly).find(is_code))
        .or_else(|| strictly(GB18030))
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(line).0)
}
