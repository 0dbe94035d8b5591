//! Interprocedural constant propagation: a parameter, result, global, field, tag or array length that
//! only ever gets one constant is that constant.
//!
//! ```text
//! fn f(x, n) { x * n }; f(a, 2); f(b, 2)   =>   fn f(x, _) { x * 2 }; f(a, 2); f(b, 2)
//! ```

use rustc_hash::FxHashMap;

use super::analysis::effects::{Access, Location, access};
use crate::ir::*;
use crate::opt::manager::Context;

/// Somewhere that values are put in one place and taken out in another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Channel {
    Param(Func, usize),
    Result(Func, usize),
    Memory(Location),
    Tag(Shape),
    Length(Shape),
}

/// The one constant that each channel gets, or none where it gets anything else.
#[derive(Default)]
struct Constants(FxHashMap<Channel, Option<Operand>>);

pub fn run(module: &mut Module, _: &mut Context) {
    let mut constants = Constants::default();
    for (func, function) in &module.functions {
        constants.survey(func, function);
    }
    for (func, function) in &mut module.functions {
        function.rewrite(|mut stmt, out| match (stmt.op(), constants.read(out.function, &stmt)) {
            (_, Some(constant)) => out.stmts.push(out.function.assign(stmt.results, [constant])),
            (Some(Op::Call(callee)), _) => {
                let known =
                    constants.divert(out.function, &mut stmt.results, |index| Channel::Result(callee, index));
                out.stmts.extend([stmt].into_iter().chain(known));
            }
            _ => out.stmts.push(stmt),
        });
        let mut params = std::mem::take(&mut function.params);
        let known = constants.divert(function, &mut params, |index| Channel::Param(func, index));
        function.body.stmts.splice(..0, known);
        function.params = params;
    }
}

impl Constants {
    fn put(&mut self, channel: Channel, operand: Operand) {
        let constant =
            Some(operand).filter(|operand| !matches!(operand, Operand::Value(_) | Operand::Null(_)));
        self.0.entry(channel).and_modify(|old| *old = old.filter(|_| *old == constant)).or_insert(constant);
    }

    fn get(&self, channel: Channel) -> Option<Operand> {
        *self.0.get(&channel)?
    }

    fn survey(&mut self, func: Func, function: &Function) {
        function.body.each_operand(&mut |operand| {
            if let Operand::Variant(shape, variant) = operand {
                self.put(Channel::Tag(shape), Operand::Int(variant as i32));
            }
        });
        function.body.each_exit(&mut |exit| {
            if exit.to == Goto::Return {
                for (index, &arg) in exit.args.iter().enumerate() {
                    self.put(Channel::Result(func, index), arg);
                }
            }
        });
        function.body.each_stmt(&mut |stmt| self.survey_stmt(func, function, stmt));
    }

    fn survey_stmt(&mut self, func: Func, function: &Function, stmt: &Stmt) {
        let (Some(op), args) = (stmt.op(), &stmt.args) else { return };
        let made = || function.values[stmt.result()].shape();
        match op {
            Op::Call(callee) => {
                for (index, &arg) in args.iter().enumerate() {
                    if callee != func || arg != function.params[index].into() {
                        self.put(Channel::Param(callee, index), arg);
                    }
                }
            }
            Op::New(variant) => {
                self.put(Channel::Tag(made()), Operand::Int(variant as i32));
                for (field, &arg) in (0..).zip(args) {
                    self.put(Channel::Memory(Location::Field(made(), variant, field)), arg);
                }
            }
            Op::NewArray | Op::ArrayOf => {
                let (length, elements) = match &args[..] {
                    [length, element @ ..] if op == Op::NewArray => (*length, element),
                    elements => (Operand::Int(elements.len() as i32), elements),
                };
                self.put(Channel::Length(made()), length);
                for &element in elements {
                    self.put(Channel::Memory(Location::Elements(made())), element);
                }
            }
            _ => {
                if let Some((Access::Write, location)) = access(function, op, args) {
                    self.put(Channel::Memory(location), stmt.stored());
                }
            }
        }
    }

    /// The constant that a statement reads.
    fn read(&self, function: &Function, stmt: &Stmt) -> Option<Operand> {
        let subject = || function.type_of(stmt.subject()).shape();
        match stmt.op()? {
            Op::Length => self.get(Channel::Length(subject())),
            Op::Tag => self.get(Channel::Tag(subject())),
            Op::Is(variant) => Some(Operand::Int(
                (self.get(Channel::Tag(subject()))? == Operand::Int(variant as i32)).into(),
            )),
            op => match access(function, op, &stmt.args)? {
                (Access::Read, location) => self.get(Channel::Memory(location)),
                (Access::Write, _) => None,
            },
        }
    }

    /// Puts unused values in the place of those that are constant, which the statements then define.
    fn divert(
        &self,
        function: &mut Function,
        values: &mut [Value],
        channel: impl Fn(usize) -> Channel,
    ) -> Vec<Stmt> {
        let divert = |(index, value): (usize, &mut Value)| {
            let constant = self.get(channel(index))?;
            let known = std::mem::replace(value, function.new_value(constant.constant_type()));
            Some(function.assign([known], [constant]))
        };
        values.iter_mut().enumerate().filter_map(divert).collect()
    }
}
