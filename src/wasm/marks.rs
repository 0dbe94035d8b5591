//! Finds the instructions that the debug section and the source map describe.

use wasm_encoder::Instruction::*;

use super::code::{Failure, Instr, Step};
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
    pub marks: Vec<Mark>,
    site: Option<Site>,
}

impl Marker {
    pub fn note(&mut self, &Step { ref instr, site }: &Step, offset: u32) {
        let failure = if let Instr::Fail(failure) = *instr { Some(failure) } else { None };
        let may_trap = failure.is_some() || site.is_some() && may_trap(instr);
        if may_trap || site.is_some() && site != self.site {
            self.marks.push(Mark { offset, site, may_trap, failure });
            self.site = site;
        }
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
