//! Turns a function of the IR into basic blocks of RISC-V instructions over virtual registers.
//!
//! An Int is always held sign-extended to 64 bits, as the C ABI has it.

mod arithmetic;
mod branch;
mod builder;
mod calls;
mod compare;
mod control;
mod objects;
mod selector;
mod switch;

use cranelift_entity::SecondaryMap;

use self::builder::Builder;
use self::selector::{Origin, Selector};
use super::machine::{Callee, Code, Kind, Width};
use super::program::Program;
use super::routines::Routine;
use crate::ir::{Op, Stmt, Type};

pub fn select<'a>(program: &mut Program<'a>, routine: Routine) -> Code<'a> {
    let function = &program.module.functions[routine.func];
    let mut selector = Selector {
        is_entry: routine.func == program.module.entry,
        program,
        function,
        builder: Builder::new(),
        values: SecondaryMap::new(),
        targets: SecondaryMap::new(),
    };
    let params = selector.parameters(routine.captures);
    match selector.program.routines.forwards_to(routine) {
        Some(symbol) => selector.leave(Kind::TailCall(Callee::Own(symbol)), params),
        None => {
            selector.bind(&function.params, &params);
            selector.body(&function.body);
        }
    }
    selector.builder.finish()
}

impl<'a> Selector<'a, '_> {
    fn operation(&mut self, op: Op, stmt: &'a Stmt) {
        let args = &stmt.args[..];
        let unknown = |reg| (reg, Origin::Unknown);
        let result = match op {
            Op::Unary(op) => unknown(self.unary(op, args[0])),
            Op::Binary(op) if op.is_comparison() => self.comparison(op, args[0], args[1]),
            Op::Binary(op) => self.binary(op, args[0], args[1]),
            Op::Select => unknown(self.choose(args[0], args[1], args[2])),
            Op::Check(check) => return self.check(check, args, stmt.site),

            Op::New(variant) => self.new_data(self.result_type(stmt).shape(), variant, args),
            Op::Get { variant, field } => {
                let place = self.field(args[0], variant, field);
                unknown(self.load(self.result_type(stmt), place))
            }
            Op::Set { variant, field } => {
                let place = self.field(args[0], variant, field);
                return self.store(args[1], place);
            }
            Op::Tag => unknown(self.tag(args[0])),
            Op::Is(variant) => self.is_variant(args[0], variant),

            Op::NewArray => unknown(self.new_array(stmt)),
            Op::ArrayOf => self.array_of(self.result_type(stmt).shape(), args),
            Op::Length => {
                let array = self.reg(args[0]);
                unknown(self.load(Type::Int, (Width::Word, (array, 0))))
            }
            Op::Load => {
                let place = self.element(args[0], args[1]);
                unknown(self.load(self.result_type(stmt), place))
            }
            Op::Store => {
                let place = self.element(args[0], args[1]);
                return self.store(args[2], place);
            }

            Op::GetGlobal(global) => {
                let place = self.global(global);
                unknown(self.load(self.result_type(stmt), place))
            }
            Op::SetGlobal(global) => {
                let place = self.global(global);
                return self.store(args[0], place);
            }

            Op::Closure(func) => self.closure(func, args),
            Op::Call(func) => return self.call(self.callee(func), stmt),
            Op::CallClosure => return self.call(Callee::Closure, stmt),
            Op::CallImport(import) => return self.call(Callee::Import(import), stmt),
        };
        self.values[stmt.results[0]] = Some(result);
    }
}
