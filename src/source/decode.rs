//! Bytes to text, in whatever encoding an editor saved them.

use std::borrow::Cow;
use std::cmp::Reverse;

use encoding_rs::{BIG5, Encoding, GB18030, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// So few zero bytes are damage, and no sign of UTF-16.
const STRAY_ZEROS: usize = 3;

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

/// ASCII in UTF-16 has a zero in every other byte. Long Chinese comments make it a small share of the file.
fn guess_unmarked(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let surplus = even.abs_diff(odd);
    match surplus * 8 > bytes.len() || surplus > even.min(odd) + STRAY_ZEROS {
        true if odd > even => UTF_16LE,
        true => UTF_16BE,
        false => UTF_8,
    }
}

/// Each line is decoded alone, so that no multi-byte character swallows a line break, and lines pasted
/// from elsewhere still read. Where several code pages suit a line, the one that suits the file wins.
fn decode_legacy(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let sample = Vec::from_iter(lines.clone().filter(|line| str::from_utf8(line).is_err()).take(100));
    let mut pages = [GB18030, WINDOWS_1252, BIG5, SHIFT_JIS];
    pages.sort_by_cached_key(|page| {
        let readable = sample.iter().filter_map(|line| strictly(page, line));
        Reverse(readable.map(|text| 1 + usize::from(is_code(&text))).sum::<usize>())
    });
    let decode_line = |line| {
        let mut readings = pages.iter().filter_map(|page| strictly(page, line));
        strictly(UTF_8, line)
            .or_else(|| readings.clone().find(|text| is_code(text)))
            .or_else(|| readings.next())
            .expect("any bytes are Windows-1252")
    };
    lines.map(decode_line).collect()
}

fn strictly<'a>(encoding: &'static Encoding, line: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(line)
}

/// Whether the line, up to a comment, has nothing but ASCII and spaces.
fn is_code(line: &str) -> bool {
    let mut code = line.split("//").next().unwrap_or_default().chars();
    code.all(|character| character.is_ascii() || character.is_whitespace())
}
