//! A program's standard input and output, as the `read_*` and `print_*` helpers see them.

use std::io::{self, ErrorKind, Read, Write};
use std::ops::Range;

use crate::error::cannot;

/// Unicode's white space beyond ASCII, the zero-width space, and the byte-order mark.
const WIDE_SPACES: &str = "\u{85}\u{a0}\u{1680}\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\
    \u{2008}\u{2009}\u{200a}\u{200b}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}\u{feff}";

pub struct Console<W> {
    input: Box<dyn Read + Send>,
    buffer: Box<[u8]>,
    /// The part of `buffer` that the program has yet to read.
    unread: Range<usize>,
    /// A terminal would wait again after the end of input, so the end is remembered.
    input_ended: bool,
    pub output: W,
}

impl<W: Write> Console<W> {
    pub fn new(input: Box<dyn Read + Send>, output: W) -> Self {
        Self { input, buffer: vec![0; 1 << 16].into(), unread: 0..0, input_ended: false, output }
    }

    /// The next byte, or -1 at the end.
    pub fn read_char(&mut self) -> io::Result<i32> {
        Ok(self.next_if(|_| true)?.map_or(-1, i32::from))
    }

    /// Skips white space and reads a sign and digits, which wrap around. Without digits, `i32::MIN`.
    pub fn read_int(&mut self) -> io::Result<i32> {
        while self.skip_space()? {}
        let sign = if self.next_if(|byte| matches!(byte, b'+' | b'-'))? == Some(b'-') { -1 } else { 1 };
        let mut magnitude: Option<i32> = None;
        while let Some(digit) = self.next_if(|byte| byte.is_ascii_digit())? {
            magnitude = Some(magnitude.unwrap_or(0).wrapping_mul(10).wrapping_add(i32::from(digit - b'0')));
        }
        Ok(magnitude.map_or(i32::MIN, |magnitude| magnitude.wrapping_mul(sign)))
    }

    pub fn print_int(&mut self, value: i32) -> io::Result<()> {
        self.print(itoa::Buffer::new().format(value).as_bytes())
    }

    /// Prints the low byte of `code`.
    pub fn print_char(&mut self, code: i32) -> io::Result<()> {
        self.print(&[code as u8])
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush().map_err(cannot_write)
    }

    #[inline]
    fn print(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes).map_err(cannot_write)
    }

    fn skip_space(&mut self) -> io::Result<bool> {
        if self.peek(0)?.is_none_or(|byte| byte.is_ascii()) {
            return Ok(self.next_if(|byte| matches!(byte, b' ' | b'\t'..=b'\r'))?.is_some());
        }
        for space in WIDE_SPACES.chars() {
            if self.skip(space.encode_utf8(&mut [0; 4]).as_bytes())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes all of `bytes` or none. It waits for a byte only while those before it match.
    fn skip(&mut self, bytes: &[u8]) -> io::Result<bool> {
        for (ahead, &byte) in bytes.iter().enumerate() {
            if self.peek(ahead)? != Some(byte) {
                return Ok(false);
            }
        }
        self.unread.start += bytes.len();
        Ok(true)
    }

    #[inline]
    fn next_if(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        let byte = self.peek(0)?.filter(|&byte| wanted(byte));
        self.unread.start += usize::from(byte.is_some());
        Ok(byte)
    }

    #[inline]
    fn peek(&mut self, ahead: usize) -> io::Result<Option<u8>> {
        while self.unread.len() <= ahead {
            if self.input_ended {
                return Ok(None);
            }
            self.read_more()?;
        }
        Ok(Some(self.buffer[self.unread.start + ahead]))
    }

    /// Reading may block, so whoever is to answer must first see the question.
    #[cold]
    fn read_more(&mut self) -> io::Result<()> {
        self.flush()?;
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        match self.input.read(&mut self.buffer[self.unread.end..]) {
            Ok(0) => self.input_ended = true,
            Ok(count) => self.unread.end += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(cannot("read the input", error)),
        }
        Ok(())
    }
}

fn cannot_write(error: io::Error) -> io::Error {
    cannot("write the output", error)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn console(input: &'static [u8]) -> Console<Vec<u8>> {
        Console::new(Box::new(input), Vec::new())
    }

    fn ints<const N: usize>(mut console: Console<Vec<u8>>) -> [i32; N] {
        std::array::from_fn(|_| console.read_int().unwrap())
    }

    #[test]
    fn read_int_ignores_the_layout_of_its_input() {
        let layouts: [&[u8]; 4] =
            [b"1\n-2\n3\n", b"1\r\n-2\r\n3\r\n", b"\n\n1\n\n\r-2\x0b\x0c+3", b" 1\t-2  3 "];
        for input in layouts {
            assert_eq!(ints(console(input)), [1, -2, 3, i32::MIN]);
        }
    }

    #[test]
    fn read_int_wraps_around() {
        assert_eq!(ints(console(b"2147483647 -2147483648 4294967297 007")), [i32::MAX, i32::MIN, 1, 7]);
    }

    #[test]
    fn read_int_joins_a_number_that_arrives_in_pieces() {
        let pieces = b"-".chain(&b"12"[..]).chain(&b"34 5"[..]);
        assert_eq!(ints(Console::new(Box::new(pieces), Vec::new())), [-1234, 5]);
    }

    #[test]
    fn read_int_joins_a_space_that_arrives_in_pieces() {
        let pieces = b"\xef".chain(&b"\xbb"[..]).chain(&b"\xbf1\xe3\x80"[..]).chain(&b"\x802"[..]);
        assert_eq!(ints(Console::new(Box::new(pieces), Vec::new())), [1, 2]);
    }

    #[test]
    fn read_int_leaves_what_is_no_number() {
        let mut console = console(b" x");
        assert_eq!(console.read_int().unwrap(), i32::MIN);
        assert_eq!(console.read_char().unwrap(), i32::from(b'x'));
    }

    #[test]
    fn read_char_gives_raw_bytes() {
        let mut console = console(b"\r\n\xff\0");
        assert_eq!([(); 6].map(|()| console.read_char().unwrap()), [13, 10, 255, 0, -1, -1]);
    }

    #[test]
    fn print_char_writes_the_low_byte() {
        let mut console = console(b"");
        console.print_int(i32::MIN).unwrap();
        console.print_char(0x141).unwrap();
        console.print_char(-1).unwrap();
        assert_eq!(console.output, b"-2147483648A\xff");
    }
}
