//! The table of passes agrees with the schedule, and with docs/performance.md.

use clap::ValueEnum;

use super::lowered;
use crate::opt::passes::{PASSES, SUMMARIES};
use crate::opt::setting::Setting;
use crate::options::{Level, Options, Target};

const LEVELS: [Level; 3] = [Level::O0, Level::O2, Level::Os];

/// The targets where something holds at a level, as a cell of the manual's table.
fn targets_where(level: Level, holds: impl Fn(Setting) -> bool) -> String {
    let targets = |is_guest| {
        let all = Target::value_variants().iter();
        let chosen = all.filter(|&&target| holds(Setting::new(target, level, is_guest)));
        Vec::from_iter(chosen.map(|target| target.to_possible_value().unwrap().get_name().to_string()))
    };
    match (targets(false), targets(true)) {
        (own, _) if own.len() == Target::value_variants().len() => "all".into(),
        (own, guests) if own == guests => own.join(", "),
        (own, guests) => {
            assert!(own.is_empty(), "the table cannot say this");
            format!("guests on {}", guests.join(", "))
        }
    }
}

#[test]
fn the_manual_lists_the_passes() {
    let mut table =
        "| pass | what it does | `-O0` | `-O2` | `-Os` | required |\n|---|---|---|---|---|---|\n".to_string();
    for (pass, summary) in PASSES.iter().zip(SUMMARIES) {
        let levels = LEVELS.map(|level| targets_where(level, pass.runs)).join(" | ");
        let required = targets_where(Level::O2, |setting| (pass.required)(setting).is_some());
        table += &format!("| `{}` |{summary} | {levels} | {required} |\n", pass.name);
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/performance.md");
    let page = std::fs::read_to_string(path).unwrap();
    let start = page.find("| pass |").unwrap();
    let listed = &page[start..=start + page[start..].find("\n\n").unwrap()];
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, page.replace(listed, &table)).unwrap();
    } else {
        assert!(listed == table, "run this test with UPDATE_DOCS=1 to write:\n{table}");
    }
}

#[test]
fn the_schedule_reaches_each_pass_where_the_table_says_that_it_runs() {
    let module = lowered("fn apply(f: () -> Int) -> Int { f() }\nfn main { print_int(apply(read_int)) }");
    for &target in Target::value_variants() {
        for level in LEVELS {
            for proper_tail_calls in [false, true] {
                let print_after = crate::opt::passes().map(String::from).collect();
                let options = Options { target, level, print_after, ..Options::default() };
                let trace =
                    crate::opt::run(&mut crate::ir::Module { proper_tail_calls, ..module.clone() }, &options);
                assert!(!trace.contains("did not run"), "{trace}");
            }
        }
    }
}
