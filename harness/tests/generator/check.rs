//! Compiles a case every way that is asked for, runs it, and compares with the reference interpreter.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use clap::ValueEnum;
use mbt2wasm::{Level, Options};

use crate::case::{Case, Outcome};
use crate::engine::Engine;

/// One way to compile and run a program.
#[derive(Clone, Copy)]
pub struct Setup {
    pub engine: &'static Engine,
    pub level: Level,
}

pub struct Difference {
    pub setup: Setup,
    pub kind: DifferenceKind,
    pub detail: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DifferenceKind {
    Refused,
    Panicked,
    /// The host would not run the result.
    Invalid,
    WrongOutcome,
}

/// The first setup that disagrees with the reference interpreter.
pub fn first_difference(case: &Case, setups: &[Setup]) -> Option<Difference> {
    let mut seen = Vec::new();
    setups.iter().find_map(|&setup| {
        let (kind, detail) = compare(case, setup, &mut seen).err()?;
        Some(Difference { setup, kind, detail })
    })
}

/// Levels often give the same bytes, which need to run only once: `seen` has those that have run.
fn compare(
    case: &Case,
    setup: Setup,
    seen: &mut Vec<(&str, Vec<u8>)>,
) -> Result<(), (DifferenceKind, String)> {
    let program = (setup.engine.name, compile(case, setup)?);
    if seen.contains(&program) {
        return Ok(());
    }
    let run = (setup.engine.run)(&program.1, &case.input);
    let outcome = run.map_err(|error| (DifferenceKind::Invalid, format!("{error:#}")))?;
    seen.push(program);
    disagreement(&case.expected, &outcome)
        .map_or(Ok(()), |detail| Err((DifferenceKind::WrongOutcome, detail)))
}

fn compile(case: &Case, setup: Setup) -> Result<Vec<u8>, (DifferenceKind, String)> {
    let Some(target) = setup.engine.target else { return Ok(case.text().into_bytes()) };
    let (source, mut options) = (case.source(), Options::default());
    (options.target, options.level) = (target, setup.level);
    match panic::catch_unwind(AssertUnwindSafe(|| mbt2wasm::compile(&source, &options))) {
        Ok(Ok(output)) => Ok(output.bytes),
        Ok(Err(errors)) => Err((DifferenceKind::Refused, errors.render(&source, false))),
        Err(cause) => {
            let message =
                cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref().copied());
            Err((DifferenceKind::Panicked, message.unwrap_or_default().to_owned()))
        }
    }
}

fn disagreement(expected: &Outcome, actual: &Outcome) -> Option<String> {
    let same_end = match (&expected.failure, &actual.failure) {
        (Some(expected), Some(actual)) => actual.contains(expected),
        (expected, actual) => expected == actual,
    };
    if same_end && expected.output == actual.output {
        return None;
    }
    let common = expected.output.iter().zip(&actual.output).take_while(|(a, b)| a == b).count();
    let start = common.saturating_sub(12);
    let describe = |outcome: &Outcome| {
        let excerpt = outcome.output[start..outcome.output.len().min(common + 24)].escape_ascii();
        format!("\"{excerpt}\", then {}", outcome.failure.as_deref().unwrap_or("success"))
    };
    Some(format!("from byte {start}, expected {} but got {}", describe(expected), describe(actual)))
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} -O{}", self.engine.name, self.level.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let opening: Vec<_> = self.detail.lines().take(12).collect();
        write!(f, "{:?} on {}: {}", self.kind, self.setup, opening.join("\n"))
    }
}
