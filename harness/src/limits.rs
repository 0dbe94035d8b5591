//! What a program may use: time, memory and stack.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// The resources of one run.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Wall-clock time, from when the program starts. Without it, the machine code has no checks for interruption.
    pub timeout: Option<Duration>,
    /// The size of the heap. Without it, the heap has 4 GiB.
    pub memory: Option<Size>,
    /// The size of the call stack.
    pub stack: Size,
}

impl Default for Limits {
    /// The stack holds a million frames of 256 bytes.
    fn default() -> Self {
        Self { timeout: None, memory: None, stack: Size(256 << 20) }
    }
}

/// A number of bytes, written as `65536`, `512K`, `64MB` or `1.5 GiB`. Every unit is a power of 1024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size(pub u64);

impl Size {
    pub(crate) fn bytes(self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let shift = match text[number.len()..].to_ascii_lowercase().as_str() {
            "" | "b" => Some(0),
            "k" | "kb" | "kib" => Some(10),
            "m" | "mb" | "mib" => Some(20),
            "g" | "gb" | "gib" => Some(30),
            _ => None,
        };
        let bytes = number.trim().parse::<f64>().ok().zip(shift).map(|(n, shift)| n * f64::from(1 << shift));
        match bytes {
            Some(bytes) if bytes >= 1.0 => Ok(Self(bytes as u64)),
            _ => Err("expected a size such as 64M or 2G".into()),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
        let exact = units.into_iter().find(|&(shift, _)| self.0.trailing_zeros() >= shift);
        let (shift, unit) = exact.unwrap_or((0, "bytes"));
        write!(f, "{} {unit}", self.0 >> shift)
    }
}

#[cfg(test)]
mod tests {
    use super::Size;

    #[test]
    fn sizes_read_and_print() {
        let cases =
            [("1000", "1000 bytes"), ("512k", "512 KiB"), ("64MB", "64 MiB"), ("1.5 GiB", "1536 MiB")];
        for (written, printed) in cases {
            assert_eq!(written.parse::<Size>().unwrap().to_string(), printed);
        }
    }

    #[test]
    fn nonsense_is_no_size() {
        for written in ["", "M", "0", "-1M", "12Q", "inf", "NaN", "1.2.3G", "六十四"] {
            assert!(written.parse::<Size>().is_err(), "{written}");
        }
    }
}
