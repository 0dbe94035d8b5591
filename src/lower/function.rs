//! Whole functions: their parameters and results, and the one that starts the program.

use std::rc::Rc;

use super::builder::{Builder, Flow};
use super::frame::Destination;
use super::instance::{Code, Instance};
use super::shared::Lowering;
use crate::ir::{self, Exit, Goto, Op};
use crate::source::Span;
use crate::types::typed::{Inlining, Lambda, Startup};

/// Lowers one instance, which the code at `used_at` asked for.
pub fn lower(shared: &mut Lowering, instance: Instance, used_at: Span) -> ir::Function {
    let (program, code) = (shared.program, instance.code);
    let (name, span) = match code {
        Code::Startup => ("start", used_at),
        Code::TopLevel(id) => (&*program.functions[id].name, program.functions[id].span),
        Code::Local(id) => (&*program.locals[id].name, program.locals[id].span),
        Code::Builtin(builtin) => (builtin.name(), used_at),
        Code::Remainder => ("remainder", used_at),
        Code::Extern(id) => (&*program.externs[id].name, used_at),
    };
    let mut builder = Builder::new(shared, instance, name);
    let body = builder.at(span, |this| {
        this.body(|this| match code {
            Code::Startup => this.startup(),
            Code::TopLevel(id) => this.lambda(&program.functions[id].lambda),
            Code::Local(id) => {
                let lambda = this.receive_captures(id);
                this.lambda(lambda)
            }
            Code::Remainder => Ok(this.remainder_function()),
            Code::Builtin(_) | Code::Extern(_) => Ok(this.wrap_primitive(code)),
        })
    });
    let cold = matches!(code, Code::TopLevel(id) if program.functions[id].inlining == Inlining::Never);
    ir::Function { body, cold, ..builder.function }
}

impl Builder<'_, '_> {
    fn startup(&mut self) -> Flow<Exit> {
        for &step in &self.program.startup {
            match step {
                Startup::Initialise(id, value) => {
                    self.at(self.program.globals[id].span, |this| {
                        this.value(value).map(|value| this.set_global(id, value))
                    })?;
                }
                Startup::Run(id) => {
                    let instance = Instance { code: Code::TopLevel(id), types: Rc::new([]) };
                    let func = self.shared.func(instance, self.program.functions[id].span);
                    // The source has no such call, so neither does a backtrace.
                    self.effect(Op::Call(func), []);
                }
            }
        }
        Ok(self.exit(Goto::Return, []))
    }

    fn lambda(&mut self, lambda: &Lambda) -> Flow<Exit> {
        self.shared.limits.params(lambda.params.len(), self.span);
        for &param in &lambda.params {
            let value = self.represent(self.program.locals[param].ty).map(|ty| self.param(ty));
            self.declare(param, value);
        }
        self.function.results = self.represent(lambda.result).into_iter().collect();
        self.deliver(lambda.body, &Destination::Return)
    }
}
