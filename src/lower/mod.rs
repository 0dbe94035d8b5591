//! From the typed tree to the IR: generics, closures, variables and patterns go away here.
//!
//! Functions are lowered on demand, starting from the entry, once for each list of type arguments
//! that they are used at. What the program never mentions is never lowered.

mod builder;
mod calls;
mod control;
mod decision;
mod decision_graph;
mod expr;
mod frame;
mod function;
mod inline;
mod instance;
mod limits;
mod matching;
mod remainder;
mod scoped;
mod shapes;
mod shared;
#[cfg(test)]
mod tests;
mod usage;
mod variables;

use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::ir;
use crate::source::{Files, Span};
use crate::types::typed::Program;
use instance::{Code, Instance};
use shared::Lowering;
use usage::Usage;

/// Lowers a checked program. It fails only on one that is too large for the targets.
pub fn program(program: &Program, files: &Files) -> Result<ir::Module, Diagnostic> {
    let usage = Usage::of(program);
    let mut lowering = Lowering::new(program, files, &usage);
    lowering.module.entry =
        lowering.func(Instance { code: Code::Startup, types: Rc::new([]) }, Span::default());
    while let Some((func, instance, span)) = lowering.pending.pop_front() {
        lowering.module.functions[func] = function::lower(&mut lowering, instance, span);
        lowering.limits.verdict()?;
    }
    let module = ir::Module { shapes: lowering.shapes.finish()?, ..lowering.module };
    debug_assert_eq!(ir::verify(&module), Ok(()));
    Ok(module)
}
