//! Names and type inference: from the syntax tree to the typed tree.
//!
//! [`infer`] builds the tree. The passes after it read the finished tree, and between them
//! find every other fault that a program can have before it runs.

mod builtin;
pub mod coverage;
mod early_read;
mod expansion;
mod infer;
mod intrinsic;
mod mention;
mod outline;
mod show;
mod table;
pub mod typed;
pub mod unify;
mod unused;

pub use infer::MAX_TYPE_PARAMS;
pub use outline::outline;
pub use show::count;

use crate::diagnostic::Diagnostics;
use crate::source::{FileId, Files};
use crate::syntax;
use typed::Program;

/// Parses and checks the chosen files as one program. With `externs`, an unknown function is the host's.
///
/// There is a tree even when there are errors. What is wrong in it is an error node, and the rest
/// has the types that were found.
pub fn check(files: &Files, chosen: &[FileId], externs: bool) -> (Program, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    let trees: Option<Vec<_>> =
        chosen.iter().map(|&file| syntax::parse(files, file, &mut diagnostics)).collect();
    let Some(trees) = trees else {
        return (Program::default(), diagnostics);
    };
    let (program, mentions) = infer::program(&trees, externs, &mut diagnostics);
    drop(trees);
    early_read::check(&program, &mentions, &mut diagnostics);
    expansion::check(&program, &mentions, &mut diagnostics);
    if diagnostics.has_errors() {
        return (program, diagnostics);
    }
    coverage::check(&program, files, &mut diagnostics);
    unused::check(&program, &mentions, files, &mut diagnostics);
    (program, diagnostics)
}

#[cfg(test)]
mod tests {
    use crate::source::{FileId, Files, Source};

    #[test]
    fn several_files_are_one_program_and_an_error_names_each() {
        let main = Source::new("main.mbt", "fn main { println(area(true)) }");
        let mut files = Files::new(&main);
        let other = files.add(Source::new("area.mbt", "\nfn area(side: Int) -> Int { side * 1.0 }"));
        let diagnostics = super::check(&files, &[FileId::MAIN, other], false).1.in_files(&files);
        insta::assert_snapshot!(diagnostics.render(&main, false) + &diagnostics.to_json(&main));
    }
}
