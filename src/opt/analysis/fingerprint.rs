//! A hash of a function's outline that leaves out which functions, globals and shapes it names. It tells
//! cheaply whether a pass has touched the function; a collision costs only a missed optimisation.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::FxHasher;

use crate::ir::*;

pub fn fingerprint(function: &Function) -> u64 {
    let mut hasher = FxHasher::default();
    (&function.name, function.params.len()).hash(&mut hasher);
    function.body.each_body(&mut |body| {
        for stmt in &body.stmts {
            (discriminant(&stmt.kind), stmt.op().as_ref().map(discriminant), stmt.results.len())
                .hash(&mut hasher);
            for arg in &stmt.args {
                (discriminant(arg), arg.value()).hash(&mut hasher);
            }
        }
        (discriminant(&body.exit.to), body.exit.args.len()).hash(&mut hasher);
    });
    hasher.finish()
}
