//! Facts about the whole program, which decide its imports and what is worth sharing.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::limits;
use crate::ir::{Func, Module, Op, Operand, Shape};

#[derive(Default)]
pub struct Census {
    pub allocates: bool,
    /// How often each variant is constructed.
    pub constructions: FxHashMap<(Shape, u32), usize>,
    /// How often each double occurs, by its bits.
    pub doubles: FxHashMap<u64, usize>,
    pub closures: BTreeSet<Closure>,
}

/// One way to make a closure.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Closure {
    pub shape: Shape,
    pub func: Func,
    pub captures: usize,
}

impl Census {
    pub fn of(module: &Module) -> Census {
        let mut census = Census::default();
        for function in module.functions.values() {
            let mut values = function.params.len();
            function.body.each_stmt(&mut |stmt| {
                values += stmt.results.len() + stmt.params().len();
                let shape = || function.values[stmt.results[0]].shape();
                match stmt.op() {
                    Some(Op::New(variant)) => {
                        census.allocates = true;
                        *census.constructions.entry((shape(), variant)).or_default() += 1;
                    }
                    Some(Op::NewArray | Op::ArrayOf) => census.allocates = true,
                    Some(Op::Closure(func)) => {
                        census.allocates |= !stmt.args.is_empty();
                        census.closures.insert(Closure { shape: shape(), func, captures: stmt.args.len() });
                    }
                    _ => {}
                }
            });
            // A function that runs out of locals keeps values in the heap.
            census.allocates |= values > limits::LOCALS / 2;
            function.body.each_operand(&mut |operand| {
                if let Operand::Double(bits) = operand {
                    *census.doubles.entry(bits).or_default() += 1;
                }
            });
        }
        census
    }
}
