//! Cleaning: runs the local passes on a function until it settles, since each makes work for the others.
//!
//! ```text
//! p = new Pair 1, x; c = get p.0; if c { return x }; return 0   =>   return x
//! ```
//!
//! The other passes leave their tidying to this one, which keeps them short.

use crate::ir::Module;
use crate::opt::analysis::fingerprint::fingerprint;
use crate::opt::manager::{Cleaning, Context};

/// Little work is left after this many rounds.
const MOST_ROUNDS: usize = 8;

pub fn run(module: &mut Module, context: &mut Context) {
    if context.focused().is_some() {
        return settle(module, context);
    }
    let effects = context.effects(module);
    for func in module.functions.keys() {
        let before = fingerprint(&module.functions[func]);
        if !context.settled.contains(&before) {
            context.focus_on(func, &effects, |context| settle(module, context));
            if fingerprint(&module.functions[func]) == before {
                context.settled.insert(before);
            }
        }
    }
}

fn settle(module: &mut Module, context: &mut Context) {
    let Cleaning { first, each_round, .. } = context.cleaning;
    context.run(module, first);
    for _ in 0..MOST_ROUNDS {
        if !context.run(module, each_round) {
            break;
        }
    }
}
