//! Tests of the guard itself: that it sees a fault, shrinks it, and writes programs worth running.

use std::collections::HashSet;
use std::mem::discriminant;

use mbt2wasm::{Level, Target};

use crate::case::{Case, Outcome};
use crate::check::{Setup, first_difference};
use crate::engine::{ENGINES, Engine};
use crate::generate::{self, Dialect};
use crate::shrink::shrink;
use crate::tree::{self, Kind, Punctuation};
use crate::with_large_stack;

fn programs(count: u64) -> impl Iterator<Item = Case> {
    (0..count).map(|seed| generate::program(seed, Dialect::MiniMoonBit))
}

#[test]
fn a_seed_always_gives_the_same_program() {
    with_large_stack(|| {
        assert!(programs(20).map(|case| case.text()).eq(programs(20).map(|case| case.text())))
    });
}

#[test]
fn printing_and_parsing_keep_the_meaning() {
    with_large_stack(|| {
        for case in programs(50) {
            let tree = tree::parse(&case.tree.source(Punctuation::Semicolons)).unwrap();
            assert_eq!(Case::new(tree, case.input, case.punctuation).unwrap().expected, case.expected);
        }
    });
}

#[test]
fn programs_use_the_whole_language_and_most_run_to_their_end() {
    with_large_stack(|| {
        let cases: Vec<_> = programs(600).collect();
        let nodes = || cases.iter().flat_map(|case| case.tree.descendants());
        let kinds: HashSet<_> = nodes().map(|node| discriminant(&node.kind)).collect();
        let operator =
            |node: &tree::Node| if let Kind::Binary(symbol) = node.kind { Some(symbol) } else { None };
        let failures: HashSet<_> = cases.iter().filter_map(|case| case.expected.failure.as_deref()).collect();
        assert_eq!(kinds.len(), 25);
        assert_eq!(nodes().filter_map(operator).collect::<HashSet<_>>().len(), 13);
        assert_eq!(failures.len(), 5, "{failures:?}");
        let finished = cases.iter().filter(|case| case.succeeds()).count();
        assert!((400..560).contains(&finished), "{finished} of 600 run to their end");
    });
}

#[test]
fn the_reference_follows_the_rules_of_the_language() {
    let rules = [
        ("print_int(2147483647 + 1)", "-2147483648", None),
        ("print_int(-7 / 2); print_int(-7 % 2); print_int(-2147483648 % -1)", "-3-10", None),
        ("print_int(truncate(-2.9)); print_int(truncate(2147483648.0))", "-20", None),
        ("let m = Array::make(2, [0]); m[0][0] = 5; print_int(m[1][0])", "5", None),
        ("let mut n = 1; fn up() { n = n + 1; n }; print_int(n * 10 + up())", "12", None),
        ("let a = [0]; a[1] = { print_int(3); 4 }", "3", Some("index out of bounds")),
        ("print_int(-2147483648 / -1)", "", Some("integer overflow")),
    ];
    for (body, output, failure) in rules {
        let tree = tree::parse(&format!("fn main {{ {body} }}")).unwrap();
        let case = Case::new(tree, String::new(), Punctuation::Semicolons).unwrap();
        let expected = Outcome { output: output.into(), failure: failure.map(str::to_owned) };
        assert_eq!(case.expected, expected, "{body}");
    }
}

#[test]
fn a_planted_fault_is_found_and_shrunk() {
    /// Prints minus signs as plus signs.
    fn careless(program: &[u8], input: &str) -> anyhow::Result<Outcome> {
        let mut outcome = (ENGINES[1].run)(program, input)?;
        outcome.output.iter_mut().filter(|byte| **byte == b'-').for_each(|byte| *byte = b'+');
        Ok(outcome)
    }
    const CARELESS: Engine = Engine { name: "careless", target: Some(Target::Wasm1), run: careless };
    let differs =
        |case: &Case| first_difference(case, &[Setup { engine: &CARELESS, level: Level::O0 }]).is_some();
    with_large_stack(|| {
        let small = shrink(programs(20).find(differs).unwrap(), differs);
        assert!(differs(&small) && small.text().len() < 150, "{}", small.text());
    });
}
