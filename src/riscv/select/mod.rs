//! Turns a function of the IR into basic blocks of RISC-V instructions over virtual registers.
//!
//! An Int is always held sign-extended to 64 bits, as the C ABI has it.

mod arithmetic;
mod builder;
mod calls;
mod compare;
mod control;
mod objects;
mod switch;

use cranelift_entity::SecondaryMap;
use regalloc2::RegClass;

use self::builder::Builder;
use self::compare::Test;
use self::control::Target;
use super::assembly::Symbol;
use super::data::{Datum, Slot};
use super::machine::{Callee, Code, Kind, Pure, Width};
use super::registers::{POOL, Reg, ZERO};
use super::{Program, Routine};
use crate::ir::{Function, Label, Op, Operand, Stmt, Type, Value};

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

struct Selector<'a, 'p> {
    program: &'p mut Program<'a>,
    function: &'a Function,
    is_entry: bool,
    builder: Builder<'a>,
    values: SecondaryMap<Value, Option<(Reg, Origin)>>,
    targets: SecondaryMap<Label, Target<'a>>,
}

/// How a value came about, where a use of it can fold that in.
#[derive(Clone, Copy)]
enum Origin {
    Unknown,
    Test(Test),
    Sum(Reg, i32),
    /// An object in the data section.
    Static(Symbol),
}

fn class_of(ty: Type) -> RegClass {
    if ty == Type::Double { RegClass::Float } else { RegClass::Int }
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

    fn result_type(&self, stmt: &Stmt) -> Type {
        self.function.values[stmt.results[0]]
    }

    fn classes(&self, values: &[Value]) -> Vec<RegClass> {
        values.iter().map(|&value| class_of(self.function.values[value])).collect()
    }

    fn bind(&mut self, values: &[Value], regs: &[Reg]) {
        for (&value, &reg) in values.iter().zip(regs) {
            self.values[value] = Some((reg, Origin::Unknown));
        }
    }

    fn origin(&self, operand: Operand) -> Origin {
        operand.value().and_then(|value| self.values[value]).map_or(Origin::Unknown, |(_, origin)| origin)
    }

    /// A register that holds the operand. It may be `zero`, or be shared with other uses of a constant.
    fn reg(&mut self, operand: Operand) -> Reg {
        match operand {
            Operand::Value(value) => self.values[value].expect("a value is defined before its uses").0,
            constant => match self.recipe(constant) {
                (Pure::Immediate("li", 0), ..) => ZERO,
                (op, class, from) => self.builder.pure(op, class, from.as_slice()),
            },
        }
    }

    /// Registers to pass on. A constant gets a new one, which can be the very one it is wanted in.
    fn arguments(&mut self, operands: &[Operand]) -> Vec<Reg> {
        let argument = |&operand| match operand {
            Operand::Value(_) => self.reg(operand),
            constant => {
                let (op, class, from) = self.recipe(constant);
                self.builder.define(Kind::Pure(op), class, from.as_slice())
            }
        };
        operands.iter().map(argument).collect()
    }

    fn number(&mut self, number: i64) -> Reg {
        match i32::try_from(number) {
            Ok(number) => self.reg(Operand::Int(number)),
            Err(_) => {
                let offset = self.program.data.slot(Slot::Long(number));
                self.builder.pure(Pure::Constant(offset), RegClass::Int, &[POOL])
            }
        }
    }

    /// The instruction that makes a constant, and its operand if it has one.
    fn recipe(&mut self, constant: Operand) -> (Pure, RegClass, Option<Reg>) {
        let data = &mut self.program.data;
        match data.datum(constant) {
            Datum::Number(number) => (Pure::Immediate("li", number), RegClass::Int, None),
            Datum::Double(0) => (Pure::Plain("fmv.d.x"), RegClass::Float, Some(ZERO)),
            Datum::Double(bits) => {
                (Pure::Constant(data.slot(Slot::Double(bits))), RegClass::Float, Some(POOL))
            }
            Datum::Address(symbol) => (Pure::Address(symbol), RegClass::Int, None),
            Datum::Pool(offset) => (Pure::Immediate("addi", offset), RegClass::Int, Some(POOL)),
        }
    }
}
