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
    /// The offsets of the branches that lead straight to the current instruction.
    arrivals: Vec<u32>,
    /// The constructs that are open, and the `br_if`s to each label so far.
    open: Vec<Open>,
    jumps: SecondaryMap<Label, Vec<u32>>,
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
            self.marks.extend(self.arrivals.iter().map(|&offset| (offset, Mark { offset, ..mark })));
        }
        self.follow(instr, offset);
    }

    /// Whether this is a failure that a branch leads to whose other way fails too. One offset cannot
    /// stand for both, so the encoder must put something between them, and the branch is forgotten.
    pub fn must_separate(&mut self, step: &Step) -> bool {
        let has_failure = |offset| self.marks.get(offset).is_some_and(|mark| mark.failure.is_some());
        let is_second = matches!(step.instr, Instr::Fail(_)) && self.arrivals.iter().any(has_failure);
        if is_second {
            self.arrivals.clear();
        }
        is_second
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
                vec![offset]
            }
            Instr::BrIf(label) => {
                self.jumps[label].push(offset);
                vec![offset]
            }
            Instr::Else | Instr::End => {
                let closed = self.open.pop();
                self.open.extend(matches!(instr, Instr::Else).then_some(Open::Other));
                match closed {
                    Some(Open::Block(label)) => std::mem::take(&mut self.jumps[label]),
                    Some(Open::If(offset)) => vec![offset],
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
