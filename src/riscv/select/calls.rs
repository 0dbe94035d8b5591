//! Selects calls, parameters and returns.
//!
//! Between our own functions, values that do not fit in registers travel through the pool, where the
//! receiver picks them up at once. Nothing is passed on the stack, so any call can be a tail call.

use regalloc2::RegClass;

use super::selector::{Selector, class_of};
use crate::ir::{Func, Stmt};
use crate::riscv::data::Slot;
use crate::riscv::machine::{Callee, Kind, Width};
use crate::riscv::registers::{Arguments, C_ARGUMENTS, OWN_ARGUMENTS, POOL, Reg, STACK};
use crate::riscv::routines::Routine;

impl<'a> Selector<'a, '_> {
    pub(super) fn callee(&self, func: Func) -> Callee {
        Callee::Own(self.program.routines.symbol(Routine::direct(func)))
    }

    /// The function's parameters. The code of a closure takes the closure in place of its captures.
    pub(super) fn parameters(&mut self, captures: Option<usize>) -> Vec<Reg> {
        let function = self.function;
        let Some(captures) = captures else {
            return self.receive(Kind::Params, &[], &self.classes(&function.params));
        };
        let (captured, passed) = function.params.split_at(captures);
        let passed = self.receive(Kind::Params, &[], &[&[RegClass::Int], &self.classes(passed)[..]].concat());
        let types = captured.iter().map(|&value| function.values[value]);
        let offsets = self.program.layout.closure(types.clone()).offsets;
        let load = |(ty, offset): (_, u32)| {
            self.builder.load(class_of(ty), self.width(ty), (passed[0], offset.into()))
        };
        types.zip(offsets).map(load).chain(passed[1..].iter().copied()).collect()
    }

    pub(super) fn call(&mut self, callee: Callee, stmt: &Stmt) {
        let args = self.arguments(&stmt.args);
        let args = if let Callee::Import(_) = callee { self.send_to_c(args) } else { self.send(args) };
        if self.program.clobbers_all(callee) {
            self.builder.forget_registers();
        }
        let results = self.receive(Kind::Call(callee, stmt.site), &args, &self.classes(&stmt.results));
        self.bind(&stmt.results, &results);
    }

    /// Ends the function with a return or a tail call.
    pub(super) fn leave(&mut self, kind: Kind<'a>, args: Vec<Reg>) {
        let args = self.send(args);
        self.builder.end(kind, &args, &[]);
    }

    /// Stores the values for which there is no register, and gives the others.
    fn send(&mut self, values: Vec<Reg>) -> Vec<Reg> {
        let (in_registers, in_pool) = self.divide(&values);
        for (value, offset) in in_pool {
            self.builder.store(value, Width::Double, (POOL, offset));
        }
        in_registers
    }

    /// Adds an instruction that defines values of these classes, and loads those that it cannot.
    fn receive(&mut self, kind: Kind<'a>, uses: &[Reg], classes: &[RegClass]) -> Vec<Reg> {
        let values: Vec<Reg> = classes.iter().map(|&class| self.builder.register(class)).collect();
        let (in_registers, in_pool) = self.divide(&values);
        self.builder.push(kind, &in_registers, uses);
        for (value, offset) in in_pool {
            self.builder.push(Kind::Load(Width::Double, offset), &[value], &[POOL]);
        }
        values
    }

    fn divide(&mut self, values: &[Reg]) -> (Vec<Reg>, Vec<(Reg, i64)>) {
        let mut registers = Arguments::default();
        let (in_registers, rest): (Vec<Reg>, Vec<Reg>) =
            values.iter().partition(|value| registers.next(value.class(), OWN_ARGUMENTS).is_some());
        let place = |(index, value)| (value, self.program.data.slot(Slot::Argument(index)));
        (in_registers, rest.into_iter().enumerate().map(place).collect())
    }

    /// The lp64d convention: a double for which no register is left goes as an integer would, and
    /// an integer for which none is left goes on the stack.
    fn send_to_c(&mut self, values: Vec<Reg>) -> Vec<Reg> {
        let (mut registers, mut in_registers, mut stacked) = (Arguments::default(), Vec::new(), 0);
        for value in values {
            if registers.next(value.class(), C_ARGUMENTS).is_some() {
                in_registers.push(value);
            } else if registers.next(RegClass::Int, C_ARGUMENTS).is_some() {
                in_registers.push(self.builder.int("fmv.x.d", &[value]));
            } else {
                self.builder.store(value, Width::Double, (STACK, stacked));
                stacked += 8;
            }
        }
        self.builder.reserve_locals(stacked);
        in_registers
    }
}
