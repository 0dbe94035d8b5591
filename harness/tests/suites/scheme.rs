//! The worked examples in Typed Scheme's specification, against the types that it states for them.

use std::fs;

use libtest_mimic::{Failed, Trial};
use mbt2wasm::{Emit, Options, Source};

use crate::tools;

/// What the scan has, and what the page had.
const SLIPS: [(&str, &str); 4] = [
    ("x0 1)", "x0 l)"),
    ("(match 1", "(match l"),
    ("Term. Val", "Term.Val"),
    ("List q -> List q\n", "List q -> List q -> List q\n"),
];

pub fn trial() -> Trial {
    let path = || tools::shared().join("specs/typed-scheme.txt");
    let available =
        move || fs::metadata(path()).map(drop).map_err(|error| format!("{}: {error}", path().display()));
    crate::trial("typed-scheme::specification".into(), available, move || check(fs::read_to_string(path())?))
}

fn check(text: String) -> Result<(), Failed> {
    let text = SLIPS.iter().fold(text, |text, (slip, meant)| text.replace(slip, meant));
    let (mut program, mut checked) = ("", 0);
    for block in text.split("```").map(str::trim) {
        if block.starts_with("(define") {
            program = block;
        } else if block.starts_with("defined type") {
            let (source, mut options) = (Source::new("example.rkt", program), Options::default());
            options.emit = Some(Emit::Types);
            let output =
                mbt2wasm::compile(&source, &options).map_err(|errors| errors.render(&source, false))?;
            assert_eq!(types(&String::from_utf8(output.bytes)?), types(block));
            checked += 1;
        }
    }
    assert_eq!(checked, 3);
    Ok(())
}

/// The `define:` and `expr:` lines in alphabetical order, with type variables numbered as they appear.
fn types(listing: &str) -> Vec<String> {
    let items = listing
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with("define:") || line.starts_with("expr:"));
    let mut lines: Vec<_> = items.filter_map(|line| line.split_once(" :: ")).map(numbered).collect();
    lines.sort();
    lines
}

fn numbered((item, scheme): (&str, &str)) -> String {
    let (quantifier, ty) = scheme.split_once(" => ").unwrap_or(("", scheme));
    let (ty, mut variables) = (ty.replace('(', "( ").replace(')', " )"), Vec::new());
    let words = ty.split(' ').map(|word| {
        if word.starts_with(char::is_lowercase) && !variables.contains(&word) {
            variables.push(word);
        }
        variables
            .iter()
            .position(|variable| *variable == word)
            .map_or(word.into(), |number| number.to_string())
    });
    let words: Vec<String> = words.collect();
    format!("{item}: {} quantified in {}", quantifier.split_terminator('.').count(), words.join(" "))
}
