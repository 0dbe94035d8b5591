//! A source map (ECMA-426) that holds its source.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::Source;
use crate::ir::SiteData;

/// Each place comes with its line and column in the output, counted from 0 and in rising order.
/// A Wasm module is one line, with a column for each byte.
pub fn data_url<'a>(source: &Source, places: impl Iterator<Item = (u32, u32, &'a SiteData)>) -> String {
    let mut mappings = String::new();
    let (mut previous_line, mut previous) = (0, [0; 4]);
    for (line, column, site) in places {
        let segment = [column, 0, site.line - 1, site.column - 1].map(i64::from);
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
        "sources": [source.name()],
        "sourcesContent": [source.text()],
        "names": [],
        "mappings": mappings,
    });
    format!("data:application/json;charset=utf-8;base64,{}", BASE64_STANDARD.encode(map.to_string()))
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
        let site = |line, column| SiteData { function: "main".into(), line, column, inlined_at: None };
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
}
