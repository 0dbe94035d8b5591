//! Typed Scheme: a Scheme with sums, records, `match` and Hindley-Milner types, whose numbers and
//! output are Racket's. A program goes through [`reader`], [`expand`], [`infer`] and [`translate`].

mod builtins;
mod coverage;
mod expand;
mod infer;
mod reader;
mod translate;
mod tree;

use super::runtime::runtime_file;
use super::{Checked, Guest, core};
use crate::source::Source;

pub const GUEST: Guest = Guest {
    front_end,
    types: Some(types),
    runtime: &[
        runtime_file!("runtime/data.mbt"),
        runtime_file!("runtime/string.mbt"),
        runtime_file!("runtime/rational.mbt"),
        runtime_file!("runtime/number.mbt"),
        runtime_file!("runtime/division.mbt"),
        runtime_file!("runtime/print.mbt"),
    ],
};

fn front_end(source: &Source) -> Checked<core::Program> {
    check(source, |program, variables, _| translate::program(program, variables))
}

fn types(source: &Source) -> Checked<String> {
    check(source, |_, _, mut checker| checker.listing(source))
}

/// Checks a program, and hands it to `finish` while the data that it borrows from last.
fn check<T>(
    source: &Source,
    finish: impl FnOnce(&tree::Program, core::Variables, infer::Checker) -> T,
) -> Checked<T> {
    let signatures = builtins::FUNCTIONS.map(|(_, signature, _)| signature).join(" ");
    let (data, signatures) = (reader::read(source.text())?, reader::read(&signatures)?);
    let (program, variables) = expand::program(&data, &signatures)?;
    let checker = infer::program(&program)?;
    let warnings = coverage::check(&program, &checker.matches);
    Ok((finish(&program, variables, checker), warnings))
}
