//! Finds long work on a loop's way out, as in `while … { if found { serve(); return } … }`.
//!
//! What only later rounds would use is garbage during that work, so a pass must not hold it until the
//! loop is left.

use rustc_hash::FxHashSet;

use super::effects::Effects;
use crate::ir::*;

/// Whether the loop may run a loop or a recursion after which it cannot repeat.
pub fn is_long(function: &Function, effects: &Effects, stmt: &Stmt) -> bool {
    let Kind::Loop(label, _, body) = &stmt.kind else { return false };
    let repeating = [Goto::Continue(*label)].into_iter().collect();
    let mut search = Search { function, effects, repeating, found: false };
    search.can_repeat(body);
    search.found
}

struct Search<'a> {
    function: &'a Function,
    effects: &'a Effects,
    /// The jumps after which the loop can repeat.
    repeating: FxHashSet<Goto>,
    found: bool,
}

impl Search<'_> {
    fn can_repeat(&mut self, body: &Body) -> bool {
        let mut can_repeat = self.repeating.contains(&body.exit.to);
        for stmt in body.stmts.iter().rev() {
            if can_repeat && let Some(label) = stmt.label() {
                self.repeating.extend([Goto::Break(label), Goto::Continue(label)]);
            }
            for inner in stmt.bodies() {
                can_repeat |= self.can_repeat(inner);
            }
            self.found |= !can_repeat && self.effects.may_run_long(self.function, stmt);
        }
        can_repeat
    }
}
