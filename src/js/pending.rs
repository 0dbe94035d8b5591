//! Nests expressions: a value that is used once waits here, in case its use can take it in.

use super::tree::{Expr, Local};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    /// Reads something that can change.
    Reads,
    /// Writes, calls or fails.
    Acts,
}

impl Effect {
    pub fn commutes_with(self, other: Effect) -> bool {
        self.min(other) == Effect::None || self.max(other) == Effect::Reads
    }
}

/// Computations that are not yet written, in the order in which they must appear to happen.
#[derive(Default)]
pub struct Pending(Vec<(Local, Expr, Effect)>);

impl Pending {
    pub fn push(&mut self, local: Local, expr: Expr, effect: Effect) {
        self.0.push((local, expr, effect));
    }

    /// Takes a computation out, if it can run after all the others and has at most the given effect.
    pub fn take(&mut self, wanted: Local, at_most: Effect) -> Option<(Expr, Effect)> {
        let mut passed = Effect::None;
        for (index, &(local, _, effect)) in self.0.iter().enumerate().rev() {
            if local == wanted {
                let movable = effect <= at_most && effect.commutes_with(passed);
                return movable.then(|| (self.0.remove(index).1, effect));
            }
            passed = passed.max(effect);
        }
        None
    }

    pub fn holds(&self, wanted: Local) -> bool {
        self.0.iter().any(|&(local, ..)| local == wanted)
    }

    /// Whether to stop waiting, which keeps searches short.
    pub fn is_full(&self) -> bool {
        self.0.len() >= 64
    }

    pub fn drain(&mut self) -> impl Iterator<Item = (Local, Expr)> {
        self.0.drain(..).map(|(local, expr, _)| (local, expr))
    }
}
