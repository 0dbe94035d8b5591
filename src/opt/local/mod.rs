//! Passes that look at one function at a time, and that clean up after all the others.

pub mod dead_code;
pub mod jumps;
pub mod promote;
pub mod select;
pub mod simplify;
pub mod sink;
pub mod straighten;
pub mod thread;

use super::analysis::effects::Effects;
use crate::ir::Function;

/// Each pass makes work for the others, but little is left after this many rounds.
const MOST_ROUNDS: usize = 8;

/// Runs the local passes until the function's control flow settles.
pub fn clean(function: &mut Function, effects: &Effects) {
    jumps::run(function);
    for _ in 0..MOST_ROUNDS {
        let mut changed = simplify::run(function, effects);
        dead_code::run(function, effects);
        changed |=
            promote::run(function) | thread::run(function) | straighten::run(function) | jumps::run(function);
        if !changed {
            break;
        }
    }
}
