//! A source map (ECMA-426) that holds its source.

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::ir::SiteData;
use crate::source::Source;

/// What is escaped in a URL's path. A colon is, or `a:b.mbt` would name a scheme.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Each place comes with its line and column in the output, counted from 0 and in rising order.
/// A script's columns count UTF-16 units. A Wasm module is one line, with a column for each byte.
pub fn data_url<'a>(source: &Source, places: impl Iterator<Item = (u32, u32, &'a SiteData)>) -> String {
    let columns = Utf16Columns::of(source);
    let mut mappings = String::new();
    let (mut previous_line, mut previous) = (0, [0; 4]);
    for (line, column, site) in places {
        let segment = [column, 0, site.line - 1, columns.before(site)].map(i64::from);
        if line > previous_line {
            mappings.extend((previous_line..line).map(|_| ';'));
            (previous_line, previous[0]) = (line, 0);
        } else if !mappings.is_empty() {
            mappings.push(',');
        }
        segment.iter().zip(previous).for_each(|(field, previous)| write_vlq(field - previous, &mut mappings));
        previous = segment;
    }
    let map = serde_json::json!({
        "version": 3,
        "sources": [url_of(source.name(), cfg!(windows))],
        "sourcesContent": [source.text()],
        "names": [],
        "mappings": mappings,
    });
    format!("data:application/json;charset=utf-8;base64,{}", BASE64_STANDARD.encode(map.to_string()))
}

/// Sites count characters, but a map's readers count UTF-16 units, of which `😀` has two.
struct Utf16Columns {
    /// The line and column of each character that takes two units, in order.
    pairs: Vec<(u32, u32)>,
}

impl Utf16Columns {
    fn of(source: &Source) -> Self {
        let wide = source.text().char_indices().filter(|(_, character)| character.len_utf16() == 2);
        let positions = wide.map(|(offset, _)| source.position(offset as u32));
        Utf16Columns { pairs: positions.map(|position| (position.line, position.column)).collect() }
    }

    /// The units on a site's line that come before it.
    fn before(&self, site: &SiteData) -> u32 {
        let pairs_before = |column| self.pairs.partition_point(|&pair| pair < (site.line, column)) as u32;
        site.column - 1 + pairs_before(site.column) - pairs_before(1)
    }
}

/// A relative path stays relative. A backslash separates folders only in a path of Windows.
fn url_of(path: &str, on_windows: bool) -> String {
    let escaped = |path: &str| utf8_percent_encode(path, ESCAPED).to_string();
    let has_drive =
        |path: &str| matches!(path.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..]);
    let is_of_windows = on_windows || has_drive(path) || path.starts_with(r"\\");
    let path = match is_of_windows {
        // `\\?\C:\a` and `\\?\UNC\server\a` are the long forms of `C:\a` and `\\server\a`.
        true => path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/"),
        false => path.to_owned(),
    };
    if has_drive(&path) {
        let (drive, rest) = path.split_at(2);
        format!("file:///{drive}{}", escaped(rest))
    } else if path.starts_with("//") {
        // The first name is a server on Windows, and a folder elsewhere.
        format!("{}{}", if is_of_windows { "file:" } else { "file://" }, escaped(&path))
    } else {
        escaped(&path)
    }
}

/// The sign is the lowest bit. Each digit carries five bits, and a sixth if more follow.
fn write_vlq(number: i64, out: &mut String) {
    let digits = base64::alphabet::STANDARD.as_str().as_bytes();
    let mut rest = number.unsigned_abs() << 1 | u64::from(number < 0);
    while rest >= 32 {
        out.push(digits[(32 + rest % 32) as usize].into());
        rest /= 32;
    }
    out.push(digits[rest as usize].into());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_the_source_and_relative_positions() {
        let site = |line, column| SiteData {
            function: "main".into(),
            file: Default::default(),
            line,
            column,
            inlined_at: None,
        };
        let (first, second) = (site(3, 17), site(1, 1));
        let url = data_url(
            &Source::new("a.mbt", "fn main {}"),
            [(0, 100, &first), (0, 101, &second), (2, 1, &second)].into_iter(),
        );
        let json = BASE64_STANDARD.decode(url.split_once(',').unwrap().1).unwrap();
        let map: serde_json::Value = serde_json::from_slice(&json).unwrap();
        assert_eq!(map["mappings"], "oGAEgB,CAFhB;;CAAA");
        assert_eq!(map["sourcesContent"][0], "fn main {}");
    }

    #[test]
    fn columns_count_utf16_units() {
        let columns = Utf16Columns::of(&Source::new("a.mbt", "😀\né😀中😀x😀\ny"));
        let before = |line, column| {
            columns.before(&SiteData {
                function: "main".into(),
                file: Default::default(),
                line,
                column,
                inlined_at: None,
            })
        };
        assert_eq!([1, 2, 3, 4, 5, 6, 7].map(|column| before(2, column)), [0, 1, 3, 4, 6, 7, 9]);
        assert_eq!(before(3, 2), 1);
    }

    #[test]
    fn paths_become_urls() {
        let anywhere = [
            ("../src/a-b_c.mbt", "../src/a-b_c.mbt"),
            ("/home/c#/why? 100%.mbt", "/home/c%23/why%3F%20100%25.mbt"),
            ("测😀.mbt", "%E6%B5%8B%F0%9F%98%80.mbt"),
            ("ab:c.mbt", "ab%3Ac.mbt"),
            (r"C:\My code\a.mbt", "file:///C:/My%20code/a.mbt"),
            ("d:/a.mbt", "file:///d:/a.mbt"),
            (r"\\?\C:\a.mbt", "file:///C:/a.mbt"),
            (r"\\server\share\a.mbt", "file://server/share/a.mbt"),
            (r"\\?\UNC\server\share\a.mbt", "file://server/share/a.mbt"),
        ];
        for (path, url) in anywhere {
            assert_eq!([url_of(path, false), url_of(path, true)], [url; 2]);
        }
        assert_eq!([url_of(r"a\b.mbt", false), url_of(r"a\b.mbt", true)], ["a%5Cb.mbt", "a/b.mbt"]);
        assert_eq!(
            [url_of("//a/b.mbt", false), url_of("//a/b.mbt", true)],
            ["file:////a/b.mbt", "file://a/b.mbt"]
        );
    }
}
