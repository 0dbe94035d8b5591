//! Instruction selection: from a function of the IR to trees, with a local for every value.

mod control;
mod numbers;
mod operations;
mod plan;
mod switch;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use wasm_encoder::Instruction;

use self::control::{Next, Region};
use self::plan::Plan;
use super::builder::Builder;
use super::code::{Instr, Local, Node, get};
use super::encode::Refined;
use super::unit::{Unit, at_most};
use crate::ir::{self, Goto, Operand, Site, Value};

pub fn function<'a>(unit: &mut Unit<'a>, function: &'a ir::Function) -> Refined {
    let signature = function.signature();
    let (params, results) = (unit.value_types(&signature.params), unit.value_types(&signature.results));
    let on_stack = at_most(&results, unit.heap.stack_results());
    let mut selector = Selector {
        b: Builder::new(unit, &params, &results),
        function,
        plan: Plan::of(function),
        locals: SecondaryMap::new(),
        regions: FxHashMap::default(),
        fused_check: None,
        open_forks: 0,
    };
    for (&param, local) in function.params.iter().zip(selector.b.locals.keys()) {
        selector.locals[param] = local;
    }
    if on_stack.len() <= 1 {
        selector.body(&function.body, Next { to: Some(Goto::Return), result: on_stack.first().copied() });
    } else {
        selector.body(&function.body, Next::NOWHERE);
        selector.b.emit(Instr::Leave(Instruction::Unreachable).on([]));
    }
    selector.b.finish(function.name.clone(), None)
}

struct Selector<'u, 'a> {
    b: Builder<'u, 'a>,
    function: &'a ir::Function,
    plan: Plan,
    /// Locals are numbered in the order in which their values are computed.
    locals: SecondaryMap<Value, Local>,
    regions: FxHashMap<ir::Label, Region>,
    /// The site of a check that was left to the next instruction that can trap.
    fused_check: Option<Option<Site>>,
    /// The number of `else` arms around the current code.
    open_forks: usize,
}

impl Selector<'_, '_> {
    fn define(&mut self, values: &[Value]) -> Vec<Local> {
        let define = |&value| {
            self.locals[value] = self.b.locals.push(self.b.unit.value_type(self.function.values[value]));
            self.locals[value]
        };
        values.iter().map(define).collect()
    }

    /// A node that is cheap, and that may be evaluated any number of times.
    fn operand(&mut self, operand: Operand) -> Node {
        match operand {
            Operand::Value(value) => get(self.locals[value]),
            constant => self.b.unit.constant(constant),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Vec<Node> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }
}
