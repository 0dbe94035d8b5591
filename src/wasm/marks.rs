//! Finds the instructions that the debug section and the source map describe.
//!
//! Cranelift turns a branch to an `unreachable` into a conditional trap at the branch's offset, so
//! such a branch is marked with the failure that it leads to.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use wasm_encoder::Instruction::*;

use super::code::{Failure, Instr, Label, Step};
use crate::ir::Site;

/// An instruction that may stop the program, or that starts the code for another place.
#[derive(Clone, Copy)]
pub struct Mark {
    /// From the start of the function's body.
    pub offset: u32,
    pub site: Option<Site>,
    /// A backtrace can point here.
    pub may_trap: bool,
    pub failure: Option<Failure>,
}

/// Follows a function's instructions as they are encoded.
#[derive(Default)]
pub struct Marker {
    marks: BTreeMap<u32, Mark>,
    site: Option<Site>,
    /// The branches that lead straight to the current instruction.
    arrivals: Vec<Branch>,
    /// The constructs that are open, and the `br_if`s to each label so far.
    open: Vec<Open>,
    jumps: SecondaryMap<Label, Vec<Branch>>,
}

#[derive(Clone, Copy)]
struct Branch {
    offset: u32,
    /// If a branch fails either way, the trap at its offset is for a condition that holds.
    condition: bool,
}

enum Open {
    Block(Label),
    If(u32),
    Other,
}

impl Marker {
    pub fn note(&mut self, &Step { ref instr, site }: &Step, offset: u32) {
        let failure = if let Instr::Fail(failure) = *instr { Some(failure) } else { None };
        let mark =
            Mark { offset, site, may_trap: failure.is_some() || site.is_some() && may_trap(instr), failure };
        if mark.may_trap || site.is_some() && site != self.site {
            self.marks.insert(offset, mark);
            self.site = site;
        }
        if failure.is_some() {
            for &Branch { offset, condition } in &self.arrivals {
                if condition || self.marks.get(&offset).is_none_or(|known| known.failure.is_none()) {
                    self.marks.insert(offset, Mark { offset, ..mark });
                }
            }
        }
        self.follow(instr, offset);
    }

    pub fn finish(self) -> Vec<Mark> {
        self.marks.into_values().collect()
    }

    fn follow(&mut self, instr: &Instr, offset: u32) {
        self.arrivals = match *instr {
            Instr::Get(_) | Instr::Set(_) | Instr::Tee(_) => return,
            Instr::Op(_, effects) if !effects.writes => return,
            Instr::Block(label, _) => return self.open.push(Open::Block(label)),
            Instr::Loop(..) => {
                self.open.push(Open::Other);
                Vec::new()
            }
            Instr::If(_) => {
                self.open.push(Open::If(offset));
                vec![Branch { offset, condition: true }]
            }
            Instr::BrIf(label) => {
                self.jumps[label].push(Branch { offset, condition: true });
                vec![Branch { offset, condition: false }]
            }
            Instr::Else | Instr::End => {
                let closed = self.open.pop();
                self.open.extend(matches!(instr, Instr::Else).then_some(Open::Other));
                match closed {
                    Some(Open::Block(label)) => std::mem::take(&mut self.jumps[label]),
                    Some(Open::If(offset)) => vec![Branch { offset, condition: false }],
                    _ => Vec::new(),
                }
            }
            _ => Vec::new(),
        };
    }
}

fn may_trap(instr: &Instr) -> bool {
    match instr {
        Instr::Op(
            Call(_) | StructNew(_) | StructNewDefault(_) | ArrayNewFixed { .. } | ArrayNewData { .. },
            _,
        ) => true,
        Instr::Op(_, effects) => effects.stops,
        _ => false,
    }
}
