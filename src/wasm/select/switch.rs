//! Switches: `br_table` where the keys are dense, and a binary search where they are not.

use wasm_encoder::Instruction;

use super::Selector;
use super::control::Next;
use crate::ir::{Body, Goto};
use crate::wasm::code::{Instr, Label, Node, int};
use crate::wasm::limits;

/// Up to this many keys are tested one by one.
const FEW_KEYS: usize = 3;
/// A table may have this many entries for each key.
const SPARSENESS: usize = 5;

impl<'a> Selector<'_, 'a> {
    pub(super) fn switch(&mut self, subject: Node, cases: &'a [(Vec<i32>, Body)]) {
        let default = self.b.label();
        let (mut keys, mut arms) = (Vec::new(), Vec::new());
        for (case_keys, body) in cases {
            let label = self.bare_jump(body).unwrap_or_else(|| {
                arms.push((self.b.label(), body));
                arms[arms.len() - 1].0
            });
            keys.extend(case_keys.iter().map(|&key| (key, label)));
        }
        keys.sort_unstable();

        for label in arms.iter().map(|&(label, _)| label).chain([default]).rev() {
            self.b.emit(Instr::Block(label, None).on([]));
        }
        self.dispatch(&subject, &keys, default);
        for (_, body) in arms {
            self.b.emit(Instr::End.on([]));
            self.body(body, Next::NOWHERE);
        }
        self.b.emit(Instr::End.on([]));
    }

    /// The label that a case goes to, if it does nothing else.
    fn bare_jump(&mut self, body: &Body) -> Option<Label> {
        let label = match self.plan.resolve(body.exit.to) {
            _ if !body.stmts.is_empty() || !body.exit.args.is_empty() => return None,
            Goto::Break(label) => self.regions[&label].end,
            Goto::Continue(label) => self.regions[&label].start,
            Goto::Return => Label::FUNCTION,
            _ => return None,
        };
        Some(self.b.target(label))
    }

    /// Branches to the label of the subject's key. The keys are sorted.
    fn dispatch(&mut self, subject: &Node, keys: &[(i32, Label)], default: Label) {
        let (low, high) = (keys[0].0, keys[keys.len() - 1].0);
        // A few more entries are smaller than a subtraction.
        let first = if (0..=3).contains(&low) { 0 } else { low };
        let entries = high.abs_diff(first) as usize + 1;
        if keys.len() >= FEW_KEYS && entries <= (keys.len() * SPARSENESS).min(limits::BR_TABLE_ENTRIES - 1) {
            let mut table = vec![default; entries + 1];
            keys.iter().for_each(|&(key, label)| table[key.abs_diff(first) as usize] = label);
            self.b.emit(Instr::BrTable(table).on([subject.clone().plus(first.wrapping_neg())]));
        } else if keys.len() <= FEW_KEYS {
            for &(key, label) in keys {
                self.b.emit(Instr::BrIf(label).on([subject.clone().equals(key)]));
            }
            self.b.emit(Instr::Br(default).on([]));
        } else {
            let (lower, upper) = keys.split_at(keys.len() / 2);
            let start = self.b.code.len();
            self.dispatch(subject, lower, default);
            let then = self.b.code.split_off(start);
            self.b.when(subject.clone().then(Instruction::I32LtS, int(upper[0].0)), |b| b.code = then);
            self.dispatch(subject, upper, default);
        }
    }
}
