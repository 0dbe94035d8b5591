//! Replaces a short loop whose number of rounds is a constant with that many copies of its body.

use crate::ir::*;
use crate::opt::analysis::counter::Counter;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{Renamer, Writer};

const MOST_ROUNDS: u32 = 10;
const LARGEST_RESULT: usize = 300;
/// A function grows by no more than this.
const MOST_GROWTH: usize = 2000;

/// Unrolls innermost loops, and says whether there were any.
pub fn run(function: &mut Function) -> bool {
    let mut growth = 0;
    function.edit(|function, body| {
        body.each_stmt_mut(&mut |stmt| {
            let Kind::Loop(label, params, body) = &stmt.kind else { return };
            if growth > MOST_GROWTH || body.has_loop() {
                return;
            }
            let rounds = Counter::find(stmt, &Scope::of_loop(stmt)).and_then(|counter| counter.rounds());
            let Some(rounds) = rounds
                .filter(|&rounds| rounds <= MOST_ROUNDS && rounds as usize * body.size() <= LARGEST_RESULT)
            else {
                return;
            };
            growth += (rounds as usize + 1) * body.size();
            let types = function.types_of(params);
            let (mut out, mut args) = (Writer::new(function, stmt.site), std::mem::take(&mut stmt.args));
            // The last copy only fails the test.
            for _ in 0..=rounds {
                let (round, mut renamer) = (out.function.new_label(), Renamer::default());
                renamer.bind(params, &args);
                let mut copy = renamer.copy(body, out.function);
                copy.retarget(Goto::Continue(*label), Goto::Break(round));
                args = out.push(Kind::Block(round, Box::new(copy)), [], &types);
            }
            stmt.kind = Kind::Block(*label, Box::new(out.finish(Goto::Unreachable, [])));
        });
    });
    growth > 0
}
