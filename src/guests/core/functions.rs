//! Lambdas and calls. A known function is called directly. Any other is a `Value` that holds a
//! closure, and the runtime checks each call of it.

use super::translate::Translator;
use super::{Expr, Kind, Var};
use crate::types::typed::{ExprId, ExprKind, Lambda, LocalId, Statement, Type, TypeKind};

/// The runtime has a kind of function for each number of parameters up to this. The rest take an array.
const MAX_LOOSE_ARGUMENTS: usize = 4;

impl Translator<'_> {
    fn function_type(&mut self, arity: usize) -> Type {
        self.intern(TypeKind::Function(vec![self.value; arity], self.value))
    }

    /// The type of an array of arguments, and that of a function which takes one.
    fn array_function_type(&mut self) -> (Type, Type) {
        let array = self.intern(TypeKind::Array(self.value));
        (array, self.intern(TypeKind::Function(vec![array], self.value)))
    }

    pub fn variadic(&mut self, name: &str) -> ExprId {
        let (id, (_, ty)) = (self.runtime.function(name), self.array_function_type());
        let fields =
            vec![self.add(ExprKind::Int(-1), Type::INT), self.add(ExprKind::Function(id, Vec::new()), ty)];
        self.variant("FunctionN", fields)
    }

    pub fn declare_function(&mut self, var: Var, arity: usize, top_level: bool) {
        let name = self.variables.name(var);
        let outer = std::mem::replace(&mut self.span, self.variables.span(var));
        let function = if top_level {
            let body = self.add(ExprKind::Unit, Type::UNIT);
            let placeholder = Lambda { params: Vec::new(), result: Type::UNIT, body };
            ExprKind::Function(self.add_function(name, placeholder), Vec::new())
        } else {
            let ty = self.function_type(arity);
            ExprKind::Local(self.add_local(name, ty))
        };
        self.span = outer;
        self.functions.insert(var, function);
    }

    /// Gives a known function its body. A local one is left for the caller to place.
    pub fn define_function(&mut self, var: Var, value: &Expr) -> Option<(LocalId, Lambda)> {
        let Kind::Lambda(params, body) = &value.kind else { return None };
        let lambda = self.lambda(params, body);
        match self.functions[&var] {
            ExprKind::Local(local) => return Some((local, lambda)),
            ExprKind::Function(id, _) => self.runtime.program.functions[id].lambda = lambda,
            _ => unreachable!("a known function is local or top-level"),
        }
        None
    }

    fn lambda(&mut self, params: &[Var], body: &Expr) -> Lambda {
        self.ready.extend(params.iter().copied());
        let params = params.iter().map(|&param| self.new_local(param)).collect();
        let outer = std::mem::replace(&mut self.result, self.value);
        let body = self.expr(body, self.value);
        self.result = outer;
        Lambda { params, result: self.value, body }
    }

    pub fn closure(&mut self, name: &str, params: &[Var], body: &Expr) -> ExprId {
        let outer = std::mem::replace(&mut self.span, body.span);
        let (ty, lambda) = (self.function_type(params.len()), self.lambda(params, body));
        let function = self.add_local(name, ty);
        let value = self.function_value(ExprKind::Local(function), params.len());
        self.span = outer;
        self.add(ExprKind::Block(vec![Statement::Function(function, lambda)], Some(value)), self.value)
    }

    pub fn function_value(&mut self, function: ExprKind, arity: usize) -> ExprId {
        let ty = self.function_type(arity);
        let function = self.add(function, ty);
        if arity <= MAX_LOOSE_ARGUMENTS {
            return self.variant(&format!("Function{arity}"), vec![function]);
        }
        let (array, ty) = self.array_function_type();
        let (spread, param) = (self.add_local("spread", ty), self.add_local("arguments", array));
        let argument = |position| {
            let (array, index) =
                (self.add(ExprKind::Local(param), array), self.add(ExprKind::Int(position), Type::INT));
            self.add(ExprKind::Index { array, index }, self.value)
        };
        let arguments = (0..arity as i32).map(argument).collect();
        let body = self.add(ExprKind::Call(function, arguments), self.value);
        let definition =
            Statement::Function(spread, Lambda { params: vec![param], result: self.value, body });
        let fields =
            vec![self.add(ExprKind::Int(arity as i32), Type::INT), self.add(ExprKind::Local(spread), ty)];
        let value = self.variant("FunctionN", fields);
        self.add(ExprKind::Block(vec![definition], Some(value)), self.value)
    }

    pub fn call(&mut self, callee: &Expr, arguments: &[Expr]) -> ExprId {
        if let Kind::Variable(var) = callee.kind
            && let Some(arity) = self.facts[var].known()
        {
            let call = self.call_known(var, arity, arguments);
            return self.once_defined(var, call, None);
        }
        let mut operands = vec![self.expr(callee, self.value)];
        if arguments.len() <= MAX_LOOSE_ARGUMENTS {
            operands.extend(self.exprs(arguments, self.value));
            self.call_runtime(&format!("call{}", arguments.len()), operands)
        } else {
            operands.push(self.array(arguments));
            self.call_runtime("call_many", operands)
        }
    }

    fn call_known(&mut self, var: Var, arity: usize, arguments: &[Expr]) -> ExprId {
        let arguments = self.exprs(arguments, self.value);
        if arguments.len() != arity {
            let message = super::wrong_count(self.variables.name(var), arity, arguments.len());
            let failure = self.add(ExprKind::Fail(message), self.value);
            let evaluated = arguments.into_iter().map(Statement::Expr).collect();
            return self.add(ExprKind::Block(evaluated, Some(failure)), self.value);
        }
        let ty = self.function_type(arity);
        let callee = self.add(self.functions[&var].clone(), ty);
        self.add(ExprKind::Call(callee, arguments), self.value)
    }
}
