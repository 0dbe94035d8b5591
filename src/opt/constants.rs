//! Constant propagation across the program: a parameter, result, global, field, tag or array length
//! that only ever gets one constant is that constant.

use rustc_hash::FxHashMap;

use super::analysis::effects::{Access, Region, access};
use crate::ir::*;

/// Somewhere that values are put in one place and taken out in another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Channel {
    Param(Func, usize),
    Result(Func, usize),
    Memory(Region),
    Tag(Shape),
    Length(Shape),
}

/// The one constant that each channel gets, or none where it gets anything else.
#[derive(Default)]
struct Constants(FxHashMap<Channel, Option<Operand>>);

/// The program must have no closures and no marked tail calls.
pub fn run(module: &mut Module) {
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
                exit.args
                    .iter()
                    .enumerate()
                    .for_each(|(index, &arg)| self.put(Channel::Result(func, index), arg));
            }
        });
        function.body.each_stmt(&mut |stmt| self.survey_stmt(func, function, stmt));
    }

    fn survey_stmt(&mut self, func: Func, function: &Function, stmt: &Stmt) {
        let (Some(op), args) = (stmt.op(), &stmt.args) else { return };
        let made = || function.values[stmt.results[0]].shape();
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
                    self.put(Channel::Memory(Region::Field(made(), variant, field)), arg);
                }
            }
            Op::NewArray | Op::ArrayOf => {
                let (length, elements) = if op == Op::NewArray {
                    (args[0], &args[1..])
                } else {
                    (Operand::Int(args.len() as i32), &args[..])
                };
                self.put(Channel::Length(made()), length);
                elements
                    .iter()
                    .for_each(|&element| self.put(Channel::Memory(Region::Elements(made())), element));
            }
            _ => {
                if let Some((Access::Write, region)) = access(function, op, args) {
                    self.put(Channel::Memory(region), args[args.len() - 1]);
                }
            }
        }
    }

    /// The constant that a statement reads.
    fn read(&self, function: &Function, stmt: &Stmt) -> Option<Operand> {
        let subject = || function.type_of(stmt.args[0]).shape();
        match stmt.op()? {
            Op::Length => self.get(Channel::Length(subject())),
            Op::Tag => self.get(Channel::Tag(subject())),
            Op::Is(variant) => Some(Operand::Int(
                (self.get(Channel::Tag(subject()))? == Operand::Int(variant as i32)).into(),
            )),
            op => match access(function, op, &stmt.args)? {
                (Access::Read, region) => self.get(Channel::Memory(region)),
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
