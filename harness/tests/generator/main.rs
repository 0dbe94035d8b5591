//! Differential testing: random programs must do on every target and at every level what a reference interpreter says.
//!
//! `generate` writes a program, `reference` runs it, `check` compares each `engine` with that, and `shrink` makes a
//! difference small enough to read.

mod case;
mod check;
mod engine;
mod generate;
mod reference;
mod settings;
mod shrink;
#[path = "../support/mod.rs"]
mod support;
mod tests;
mod tree;

use std::path::{Path, PathBuf};
use std::{fs, panic, thread};

use anyhow::{Context, Result, bail, ensure};

use case::Case;
use check::{Difference, DifferenceKind, first_difference};
use settings::Settings;
use tree::Punctuation;

#[test]
fn programs_agree_with_the_reference() -> Result<()> {
    let settings = Settings::from_environment()?;
    with_large_stack(|| {
        // An engine that is missing or broken would differ on every program.
        let simplest =
            Case::new(tree::parse("fn main { println(1) }")?, String::new(), Punctuation::Semicolons);
        if let Some(difference) = simplest.and_then(|case| first_difference(&case, &settings.setups)) {
            bail!("even the simplest program fails: {difference}");
        }
        let generated = settings
            .seeds
            .clone()
            .map(|seed| (format!("seed-{seed}"), generate::program(seed, settings.dialect)));
        let cases: Box<dyn Iterator<Item = _>> = match &settings.program {
            Some(path) => Box::new([("given".to_owned(), load(path)?)].into_iter()),
            None => Box::new(generated),
        };
        let (mut agreed, mut differed) = (0, 0);
        for (name, case) in cases {
            match first_difference(&case, &settings.setups) {
                None => agreed += 1,
                Some(difference) => {
                    report(&name, case, &difference)?;
                    differed += 1;
                }
            }
            if (agreed + differed) % 100 == 0 {
                println!("{agreed} programs have agreed so far");
            }
            if differed == settings.differences {
                break;
            }
        }
        println!("{agreed} programs agreed in {} setups, and {differed} differed", settings.setups.len());
        ensure!(differed == 0, "the programs that differed are in {}", findings().display());
        Ok(())
    })
}

/// Saves the case whole, then shrunk.
fn report(name: &str, case: Case, difference: &Difference) -> Result<()> {
    println!("{name}: {difference}");
    fs::create_dir_all(findings())?;
    case.save(&findings().join(format!("{name}-whole")))?;
    // A refusal points at its cause already, and shrinking would soon find a program that deserves one.
    if difference.kind == DifferenceKind::Refused {
        return Ok(());
    }
    let recheck = |case: &Case| {
        first_difference(case, &[difference.setup]).filter(|found| found.kind == difference.kind)
    };
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let small = shrink::shrink(case, |candidate| recheck(candidate).is_some());
    panic::set_hook(hook);
    small.save(&findings().join(name))?;
    let detail = recheck(&small).context("the difference comes and goes")?;
    println!("{name}, shrunk: {detail}\n{}// input: {}\n", small.text(), small.input);
    Ok(())
}

fn findings() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("generator")
}

/// A source file, with the input beside it.
fn load(path: &Path) -> Result<Case> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path);
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let input = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
    Case::new(tree::parse(&text)?, input, Punctuation::Semicolons)
        .context("the reference interpreter cannot finish it")
}

/// The generator and the reference interpreter recurse freely.
fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let worker =
            thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, work).expect("a thread starts");
        worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}
