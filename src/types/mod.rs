//! Names and type inference: from the syntax tree to the typed tree.
//!
//! [`infer`] builds the tree. The passes after it read the finished tree, and between them
//! find every other fault that a program can have before it runs.

mod builtin;
pub mod coverage;
mod early_read;
mod expansion;
mod infer;
mod outline;
mod show;
mod table;
pub mod typed;
pub mod unify;
mod unused;

pub use outline::outline;
pub use show::count;

use crate::diagnostic::Diagnostics;
use crate::options::Options;
use crate::syntax::ast;
use typed::{ExprId, FunctionId, GlobalId, Program};

/// How many type parameters a definition may have. A name is looked up among them one by one.
pub const MAX_TYPE_PARAMS: usize = 100;

/// What a program may use beyond the builtins and its own definitions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Environment<'a> {
    /// Whether an unknown function is the host's, rather than an error.
    pub externs: bool,
    /// Pairs of a name and a message. The call `name()` fits any type, and fails with the message.
    pub failures: &'a [(&'a str, &'a str)],
}

impl From<&Options> for Environment<'_> {
    fn from(options: &Options) -> Self {
        Self { externs: options.externs, failures: &[] }
    }
}

/// A top-level definition that has code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Item {
    Function(FunctionId),
    Global(GlobalId),
}

/// One item's use of another, or of itself.
#[derive(Clone, Copy, Debug)]
struct Mention {
    from: Item,
    to: Item,
    expr: ExprId,
}

/// The typed tree and its warnings, or the errors.
pub fn check(tree: &ast::Program, environment: Environment) -> Result<(Program, Diagnostics), Diagnostics> {
    let (program, mentions) = infer::program(tree, environment)?;
    let mut diagnostics = Diagnostics::default();
    early_read::check(&program, &mentions, &mut diagnostics);
    expansion::check(&program, &mentions, &mut diagnostics);
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    coverage::check(&program, &mut diagnostics);
    unused::check(&program, &mentions, &mut diagnostics);
    Ok((program, diagnostics))
}
