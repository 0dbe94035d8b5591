//! Tests of the guard itself: that it sees a fault, shrinks it, and writes programs worth running.

use std::collections::HashSet;
use std::mem::discriminant;
use std::{fs, path::Path};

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
fn the_reference_gives_the_answers_of_the_examples() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("examples");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let answers: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "ans")).collect();
    let mut finished = 0;
    for answer in answers {
        if let Ok(case) = with_large_stack(|| crate::load(&answer.with_extension("mbt"))) {
            assert_eq!(
                case.expected.output.trim_ascii(),
                fs::read(&answer).unwrap().trim_ascii(),
                "{answer:?}"
            );
            finished += 1;
        }
    }
    assert!(finished >= 3, "only {finished} examples are small enough");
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
