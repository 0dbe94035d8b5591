//! Bytes to text, in whatever encoding an editor saved them.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::is_space;

/// How many lines that are not UTF-8 the guess of a code page looks at.
const SAMPLE_LINES: usize = 1_000;

/// So few bytes outside ASCII fit many code pages (你好 in GBK is also Korean), so the detector gets a hint.
const TINY_SAMPLE_BYTES: usize = 8;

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

fn guess_unmarked(bytes: &[u8]) -> &'static Encoding {
    match (utf16_evidence(bytes, u16::from_le_bytes), utf16_evidence(bytes, u16::from_be_bytes)) {
        (0, 0) => UTF_8,
        (little, big) if little >= big => UTF_16LE,
        _ => UTF_16BE,
    }
}

/// How much the bytes look like a program in UTF-16 of one byte order, where 0 is not at all.
///
/// Zero bytes alone prove nothing: they may be damage, and 一 (U+4E00) has one where ASCII has none.
/// But a program starts with ASCII, and has punctuation that no script has in the other byte order.
fn utf16_evidence(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> usize {
    let characters =
        bytes.as_chunks().0.iter().map(|&pair| char::from_u32(unit(pair).into()).unwrap_or('\u{fffd}'));
    let starts_with_ascii = characters.clone().find(|&first| !is_space(first)).is_none_or(|c| c.is_ascii());
    let is_binary = characters.clone().take(4).any(|character| character == '\0');
    if !starts_with_ascii || is_binary {
        0
    } else if characters.clone().all(|character| character.is_ascii()) {
        characters.count()
    } else {
        characters.filter(|character| matches!(character, '\n' | '\r' | ' '..='/' | ';')).count()
    }
}

/// Each line is decoded alone, so that no multi-byte character swallows a line break, and lines pasted
/// from a UTF-8 file still read.
fn decode_legacy(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let legacy = lines.clone().filter(|line| str::from_utf8(line).is_err());
    let page = guess_code_page(&legacy.take(SAMPLE_LINES).collect::<Vec<_>>());
    // A full-width or non-breaking space is too little to guess from, and a wrong guess would be an error.
    let spaced = |line| {
        let pages = [page, GBK, WINDOWS_1252, BIG5, SHIFT_JIS];
        pages.into_iter().filter_map(|page| strictly(page, line)).find(|text| is_ascii_and_spaces(text))
    };
    let decode_line = |line| {
        strictly(UTF_8, line)
            .or_else(|| spaced(line))
            .unwrap_or_else(|| page.decode_without_bom_handling(line).0)
    };
    lines.map(decode_line).collect()
}

/// The detector rules a code page out for one wrong byte, so it is first asked without the damaged lines.
fn guess_code_page(lines: &[&[u8]]) -> &'static Encoding {
    let fits_but_for_damage = |page: &&'static Encoding| {
        let sound: Vec<_> = lines.iter().copied().filter(|line| strictly(page, line).is_some()).collect();
        sound.len() * 2 >= lines.len() && detect(&sound) == *page
    };
    [GBK, BIG5, SHIFT_JIS, EUC_KR, EUC_JP]
        .into_iter()
        .find(fits_but_for_damage)
        .unwrap_or_else(|| detect(lines))
}

fn detect(lines: &[&[u8]]) -> &'static Encoding {
    let (mut detector, sample) = (EncodingDetector::new(Iso2022JpDetection::Deny), lines.concat());
    detector.feed(&sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_tiny = sample.iter().filter(|byte| !byte.is_ascii()).count() <= TINY_SAMPLE_BYTES;
    if !is_tiny || [WINDOWS_1252, BIG5, SHIFT_JIS].contains(&guess) {
        return guess;
    }
    // Most of our users write Chinese. But a full-width space shows Japanese.
    let is_japanese = strictly(SHIFT_JIS, &sample).is_some_and(|text| text.contains('\u{3000}'));
    detector.guess(Some(if is_japanese { b"jp" } else { b"cn" }), Utf8Detection::Deny)
}

fn strictly<'a>(encoding: &'static Encoding, line: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(line)
}

/// Whether the line has nothing else, up to a comment.
fn is_ascii_and_spaces(line: &str) -> bool {
    let mut code = line.split("//").next().unwrap_or_default().chars();
    code.all(|character| character.is_ascii() || character.is_whitespace())
}
