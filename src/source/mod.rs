//! A program's text, and the way from an offset in it to a line and a column.

mod decode;
mod files;
mod span;

use std::ops::Range;
use std::sync::Arc;

pub use files::Files;
pub use span::{FileId, Position, Span};

/// Characters are counted ahead for every this many bytes, so a column is quick on any line.
const STRIDE: usize = 64;

/// The text of a program and the name of its file.
///
/// ```
/// let source = mbt2wasm::Source::decode("hello.mbt", b"\xEF\xBB\xBFfn main {\r\n}");
/// assert_eq!(source.text(), "fn main {\n}");
/// assert_eq!(source.line(2), Some("}"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    name: String,
    // Shared, so that messages can keep the files that they point into.
    text: Arc<str>,
    line_starts: Arc<[u32]>,
    characters_before_stride: Arc<[u32]>,
    is_too_large: bool,
    code_page_is_guessed: bool,
}

impl Source {
    /// The size of the largest source that compiles. The text of a larger one is not kept.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Drops a byte-order mark, and turns every line ending into `\n`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if text.len() > Self::MAX_BYTES {
            return Self::too_large(name.into());
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(line_ends).collect();
        let totals = text.as_bytes().chunks(STRIDE).scan(0, |total, chunk| {
            *total += count_characters(chunk);
            Some(*total)
        });
        let characters_before_stride = std::iter::once(0).chain(totals).collect();
        Self {
            name: name.into(),
            text: text.into(),
            line_starts,
            characters_before_stride,
            is_too_large: false,
            code_page_is_guessed: false,
        }
    }

    /// Reads a file as people save it: UTF-8, UTF-16, or a legacy code page such as GBK.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Self {
        if bytes.len() > Self::MAX_BYTES {
            return Self::too_large(name.into());
        }
        let (text, code_page_is_guessed) = decode::decode(bytes);
        Self { code_page_is_guessed, ..Self::new(name, text) }
    }

    fn too_large(name: String) -> Self {
        Self { is_too_large: true, ..Self::new(name, "") }
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.is_too_large
    }

    pub(crate) fn code_page_is_guessed(&self) -> bool {
        self.code_page_is_guessed
    }

    /// The file's name, as messages show it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text. Lines end in `\n`.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of a line, counted from 1, without its ending.
    pub fn line(&self, number: u32) -> Option<&str> {
        let start = *self.line_starts.get(number.checked_sub(1)? as usize)?;
        self.text[start as usize..].split('\n').next()
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// Where a byte offset is. One past the end of the text counts as its end.
    pub(crate) fn position(&self, offset: u32) -> Position {
        let offset = offset.min(self.text.len() as u32);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.characters_before(offset) - self.characters_before(self.line_starts[line - 1]);
        Position { line: line as u32, column: column + 1 }
    }

    /// The offsets of a line, counted from 1, without its ending.
    pub(crate) fn line_range(&self, number: u32) -> Range<usize> {
        let end = self.line_starts.get(number as usize).map_or(self.text.len(), |&next| next as usize - 1);
        self.line_starts[number as usize - 1] as usize..end
    }

    /// The offsets of the character at a position, or none at the end of its line.
    pub(crate) fn range_at(&self, position: Position) -> Range<usize> {
        let line = self.line_range(position.line.clamp(1, self.line_starts.len() as u32));
        match self.text[line.clone()].char_indices().nth(position.column.saturating_sub(1) as usize) {
            Some((offset, character)) => line.start + offset..line.start + offset + character.len_utf8(),
            None => line.end..line.end,
        }
    }

    fn characters_before(&self, offset: u32) -> u32 {
        let stride = offset as usize / STRIDE;
        let rest = &self.text.as_bytes()[stride * STRIDE..offset as usize];
        self.characters_before_stride[stride] + count_characters(rest)
    }
}

/// Besides Unicode's spaces: zero-width ones from web pages, and DOS's end-of-file mark.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{1a}')
}

fn count_characters(utf8: &[u8]) -> u32 {
    let is_continuation = |byte: u8| byte & 0xC0 == 0x80;
    utf8.iter().filter(|&&byte| !is_continuation(byte)).count() as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_on_a_long_line() {
        let source = Source::new("a.mbt", format!("one\n{}x", "中".repeat(100)));
        assert_eq!(source.position(4 + 300), Position { line: 2, column: 101 });
        assert_eq!(source.position(u32::MAX), Position { line: 2, column: 102 });
    }

    #[test]
    fn every_line_ending_is_one_line() {
        let source = Source::new("a.mbt", "a\r\nb\rc\nd");
        let lines: Vec<_> = (0..6).map(|number| source.line(number)).collect();
        assert_eq!(lines, [None, Some("a"), Some("b"), Some("c"), Some("d"), None]);
    }
}
