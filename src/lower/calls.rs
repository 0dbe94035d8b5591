//! Calls, and functions as values. A function that is named is called directly, and a closure is
//! made only where one is used as a value.

use std::rc::Rc;

use super::builder::{Builder, Flow, Outcome};
use super::instance::{Code, Instance};
use crate::ir::{self, Binary, Exit, Goto, Op, Operand, Operands, Unary};
use crate::source::Span;
use crate::types::typed::{Builtin, ExprId, ExprKind, Inlining, Intrinsic, Program, Type, TypeKind};

/// What a call runs, once its operands are evaluated.
enum Callee {
    Known(ir::Func),
    /// The closure is the first argument.
    Closure,
    /// A builtin or an extern.
    Primitive(Code),
}

impl<'a> Builder<'a, '_> {
    pub fn call(&mut self, callee: ExprId, arguments: &[ExprId], result: Type) -> Flow<Outcome> {
        let (callee, args) = self.operands_of_call(callee, arguments)?;
        let result = self.represent(result);
        Ok(match callee {
            Callee::Known(func) => self.perform(Op::Call(func), args, result),
            Callee::Closure => self.perform(Op::CallClosure, args, result),
            Callee::Primitive(code) => self.primitive(code, args),
        })
    }

    /// A call whose result is that of the function being built.
    pub fn tail_call(&mut self, callee: ExprId, arguments: &[ExprId]) -> Flow<Exit> {
        Ok(match self.operands_of_call(callee, arguments)? {
            (Callee::Known(func), args) => self.exit(Goto::TailCall(func), args),
            (Callee::Closure, args) => self.exit(Goto::TailCallClosure, args),
            (Callee::Primitive(code), args) => {
                let result = self.primitive(code, args);
                self.exit(Goto::Return, result)
            }
        })
    }

    /// A cold function of the library is never tail called: if it fails, only its caller's frame says where.
    pub fn needs_callers_frame(&self, callee: ExprId) -> bool {
        let ExprKind::Function(id, _) = self.program.exprs[callee].kind else { return false };
        self.program.functions[id].inlining == Inlining::Never
            && self.is_library(id)
            && self.span != Span::default()
    }

    /// The message, if this is a call of the library's `%fail`.
    pub fn failure(&self, callee: ExprId, arguments: &[ExprId]) -> Option<&'a str> {
        let Program { exprs, functions, .. } = self.program;
        let ExprKind::Function(id, _) = exprs[callee].kind else { return None };
        match (&exprs[functions[id].lambda.body].kind, &exprs[*arguments.first()?].kind) {
            (ExprKind::Intrinsic(Intrinsic::Fail, _), ExprKind::Text(message)) => Some(message),
            _ => None,
        }
    }

    pub fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[ExprId]) -> Flow<Outcome> {
        let args = self.values(arguments)?;
        Ok(match intrinsic {
            Intrinsic::ArrayLength => self.perform(Op::Length, args, Some(ir::Type::Int)),
            Intrinsic::Fail => unreachable!("the library fails only with a literal"),
        })
    }

    /// A closure for an expression that names a function.
    pub fn closure(&mut self, expr: ExprId) -> Outcome {
        let (instance, captures) = self.named_function(expr)?;
        let func = self.shared.func(instance, self.span);
        let ty = self.represent(self.program.exprs[expr].ty);
        self.perform(Op::Closure(func), captures, ty)
    }

    fn operands_of_call(&mut self, callee: ExprId, arguments: &[ExprId]) -> Flow<(Callee, Operands)> {
        let (callee, mut args) = match self.named_function(callee) {
            Some((Instance { code: code @ (Code::Builtin(_) | Code::Extern(_)), .. }, none)) => {
                (Callee::Primitive(code), none)
            }
            Some((instance, captures)) => (Callee::Known(self.shared.func(instance, self.span)), captures),
            None => (Callee::Closure, self.values(&[callee])?),
        };
        args.extend(self.values(arguments)?);
        Ok((callee, args))
    }

    /// The function that an expression names, if it names one, and its captures.
    fn named_function(&mut self, expr: ExprId) -> Option<(Instance, Operands)> {
        let code = match self.program.exprs[expr].kind {
            ExprKind::Local(local) if self.shared.usage.functions.contains_key(&local) => {
                return Some((self.local_instance(local), self.captures(local)));
            }
            ExprKind::Function(id, _) => Code::TopLevel(id),
            ExprKind::Builtin(builtin) => Code::Builtin(builtin),
            ExprKind::Extern(id) => Code::Extern(id),
            _ => return None,
        };
        Some((Instance { code, types: self.type_arguments_of(expr) }, Operands::new()))
    }

    pub fn type_arguments_of(&mut self, function: ExprId) -> Rc<[Type]> {
        match &self.program.exprs[function].kind {
            ExprKind::Function(_, types) => types.iter().map(|&ty| self.concrete(ty)).collect(),
            _ => Rc::new([]),
        }
    }

    /// The body of the function that stands for a builtin or an extern in a closure.
    pub fn wrap_primitive(&mut self, code: Code) -> Exit {
        let signature = self.primitive_signature(code).0;
        let args = signature.params.iter().map(|&ty| self.param(ty)).collect();
        self.function.results = signature.results;
        let result = self.primitive(code, args);
        self.exit(Goto::Return, result)
    }

    /// The signature, and the result's type in the source.
    fn primitive_signature(&mut self, code: Code) -> (ir::Signature, Type) {
        let program = self.program;
        let (params, result) = match code {
            Code::Builtin(builtin) => builtin.signature(),
            Code::Extern(id) => match &program.types[program.externs[id].ty] {
                TypeKind::Function(params, result) => (&params[..], *result),
                other => unreachable!("an extern of type {other:?}"),
            },
            _ => unreachable!("a function with a body is not primitive"),
        };
        self.shared.limits.params(params.len(), self.span);
        (self.shared.shapes.signature(params, result, self.span), result)
    }

    fn primitive(&mut self, code: Code, args: Operands) -> Outcome {
        use Builtin::*;
        let (signature, source_result) = self.primitive_signature(code);
        let result = signature.results.first().copied();
        let op = match code {
            Code::Builtin(Println) => {
                self.primitive(Code::Builtin(PrintInt), args);
                return self.primitive(Code::Builtin(PrintEndline), Operands::new());
            }
            Code::Builtin(IntOfFloat) => Op::Unary(Unary::DoubleToInt),
            Code::Builtin(FloatOfInt) => Op::Unary(Unary::IntToDouble),
            Code::Builtin(Floor) => Op::Unary(Unary::FFloor),
            Code::Builtin(AbsFloat) => Op::Unary(Unary::FAbs),
            Code::Builtin(Sqrt) => Op::Unary(Unary::FSqrt),
            Code::Builtin(hosted) => {
                let pure = matches!(hosted, Sin | Cos | Tan | Atan);
                Op::CallImport(self.shared.import(hosted.name(), signature, pure))
            }
            Code::Extern(id) => {
                Op::CallImport(self.shared.import(&self.program.externs[id].name, signature, false))
            }
            _ => unreachable!("a function with a body is not primitive"),
        };
        let value = self.perform(op, args, result)?;
        // A host may give any number but 0 for true.
        Some(if source_result == Type::BOOL {
            self.binary(Binary::Ne, value, Operand::Int(0))
        } else {
            value
        })
    }
}
