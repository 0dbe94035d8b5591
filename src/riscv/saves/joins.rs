//! Decides which saved values pass each join in registers.
//!
//! A join is crowded if it would need more registers than there are. Its saved values then stay at home.
//! The allocator would give each another slot, and copy it there on every way in. If the ways are many,
//! the join's parameters are passed at home too, so that an arm writes only the variables it changes.

use std::collections::BTreeMap;

use regalloc2::VReg;
use rustc_hash::FxHashMap;

use super::liveness;
use super::loops::Loops;
use super::pressure::{self, Pressure, tally};
use crate::riscv::machine::{Code, Kind};
use crate::riscv::registers::{Reg, virtuals};

/// A crowded join with this many ways in has its parameters passed at home.
const MANY_WAYS: usize = 16;

pub struct Joins {
    /// For each block, the saved values that it expects in registers: those that some path from it
    /// uses before they must make way.
    pub wanted: Vec<Vec<VReg>>,
    /// The parameters that are passed at home, and what each is given.
    pub home_params: BTreeMap<VReg, Vec<Argument>>,
}

/// The value that the jump at the end of a block gives to a parameter.
#[derive(Clone, Copy)]
pub struct Argument {
    pub block: usize,
    pub value: VReg,
}

impl Joins {
    /// A parameter that is passed at home is saved, and so are its arguments, so that they can share that
    /// home. The other crowded joins that those values pass through follow suit.
    pub fn new(code: &Code, pressure: &mut Pressure, loops: &Loops) -> Joins {
        let Pressure { barriers, saved, .. } = pressure;
        let mut wanted = liveness::live_in(code, |block, position| barriers.contains(&(block, position)));
        let (room, mut crowded_params) = (pressure::room(), FxHashMap::default());
        for (block, values) in wanted.iter_mut().enumerate() {
            let is_evicted = |value| loops.around(block).is_some_and(|region| region.evicts(value));
            values.retain(|&value| !is_evicted(value));
            let params = || virtuals(&code.blocks[block].params);
            let needed = tally(values.iter().copied().chain(params()));
            let is_crowded = |value: &VReg| needed[value.class() as usize] > room[value.class() as usize];
            values.retain(|value| !is_crowded(value));
            crowded_params.extend(params().filter(is_crowded).map(|param| (param, Vec::new())));
        }
        let mut receivers = FxHashMap::<VReg, Vec<VReg>>::default();
        for (block, param, value) in arguments(code) {
            if let Some(arguments) = crowded_params.get_mut(&param) {
                arguments.push(Argument { block, value });
                receivers.entry(value).or_default().push(param);
            }
        }

        let mut home_params = BTreeMap::new();
        let has_many_ways =
            |(&param, arguments): (_, &Vec<_>)| (arguments.len() >= MANY_WAYS).then_some(param);
        let mut pending: Vec<VReg> = crowded_params.iter().filter_map(has_many_ways).collect();
        while let Some(value) = pending.pop() {
            saved.insert(value);
            pending.extend(receivers.remove(&value).into_iter().flatten());
            if let Some(arguments) = crowded_params.remove(&value) {
                pending.extend(arguments.iter().map(|argument| argument.value));
                home_params.insert(value, arguments);
            }
        }
        for values in &mut wanted {
            values.retain(|value| saved.contains(value));
        }
        Joins { wanted, home_params }
    }

    /// Takes the parameters that are passed at home out of the code. Gives each block's jump as pairs
    /// of such a parameter and its argument.
    pub fn take_home_params(&self, code: &mut Code) -> Vec<Vec<(VReg, VReg)>> {
        let is_at_home =
            |reg: &Reg| reg.as_virtual().is_some_and(|param| self.home_params.contains_key(&param));
        let mut passed = vec![Vec::new(); code.blocks.len()];
        for (&param, arguments) in &self.home_params {
            for argument in arguments {
                passed[argument.block].push((param, argument.value));
            }
        }
        for index in (0..code.blocks.len()).filter(|&index| !passed[index].is_empty()) {
            let block = &code.blocks[index];
            let pairs = code.blocks[block.successors[0].index()].params.iter().zip(&block.exit.uses);
            let rest = pairs.filter(|(param, _)| !is_at_home(param)).map(|(_, &argument)| argument).collect();
            code.blocks[index].exit.uses = rest;
        }
        for block in &mut code.blocks {
            block.params.retain(|param| !is_at_home(param));
        }
        passed
    }
}

/// Each block that jumps, with each parameter of its successor and the value that it gives.
fn arguments(code: &Code) -> impl Iterator<Item = (usize, VReg, VReg)> {
    let jumps = code.blocks.iter().enumerate().filter(|(_, block)| matches!(block.exit.kind, Kind::Jump));
    jumps.flat_map(|(index, block)| {
        let params = virtuals(&code.blocks[block.successors[0].index()].params);
        params.zip(virtuals(&block.exit.uses)).map(move |(param, value)| (index, param, value))
    })
}
