//! What is true of each variable over the whole program: whether it is a known function, whether
//! a lambda captures it, and whether it can be mentioned before it has a value.

use cranelift_entity::SecondaryMap;

use super::{Expr, Kind, Program, Var};

#[derive(Clone, Default)]
pub struct Fact {
    /// The variable's scope, named by the first variable in it. A parameter has none.
    scope: Option<Var>,
    /// How many lambdas are around its scope.
    depth: u32,
    pub captured: bool,
    /// Whether it is read other than to be called.
    pub escapes: bool,
    assignments: u32,
    /// The number of parameters, if its first definition is a lambda.
    arity: Option<usize>,
    defined: bool,
    mentioned_early: bool,
}

impl Fact {
    /// The number of parameters, if the variable is a known function.
    pub fn known(&self) -> Option<usize> {
        self.arity.filter(|_| self.assignments == 1)
    }

    /// Whether the variable must exist, unset, from the start of its scope.
    pub fn is_early(&self) -> bool {
        self.mentioned_early || !self.defined || (self.arity.is_some() && self.known().is_none())
    }
}

#[derive(Default)]
pub struct Facts {
    facts: SecondaryMap<Var, Fact>,
    depth: u32,
}

impl std::ops::Index<Var> for Facts {
    type Output = Fact;

    fn index(&self, var: Var) -> &Fact {
        &self.facts[var]
    }
}

impl Facts {
    pub fn of(program: &Program) -> Self {
        let mut facts = Self::default();
        facts.scope(&program.globals, &program.body);
        facts
    }

    /// The variable and the value, if an item of the scope that has `vars` is a definition.
    pub fn definition<'a>(&self, vars: &[Var], item: &'a Expr) -> Option<(Var, &'a Expr)> {
        let Kind::Assign(var, value) = &item.kind else { return None };
        (self.facts[*var].scope == Some(*vars.first()?)).then_some((*var, value))
    }

    /// Splits a scope's items so that neighbouring definitions of lambdas stay together. Nothing
    /// runs between those, so each can rely on all the others.
    pub fn runs<'a>(&self, vars: &[Var], items: &'a [Expr]) -> Vec<&'a [Expr]> {
        let defines_lambda = |item: &Expr| {
            self.definition(vars, item).is_some_and(|(_, value)| matches!(value.kind, Kind::Lambda(..)))
        };
        items.chunk_by(|first, second| defines_lambda(first) && defines_lambda(second)).collect()
    }

    fn scope(&mut self, vars: &[Var], items: &[Expr]) {
        for &var in vars {
            self.facts[var] = Fact { scope: Some(vars[0]), depth: self.depth, ..Fact::default() };
        }
        for run in self.runs(vars, items) {
            for item in run {
                if let Some((var, Expr { kind: Kind::Lambda(params, _), .. })) = self.definition(vars, item)
                    && !self.facts[var].defined
                {
                    (self.facts[var].arity, self.facts[var].defined) = (Some(params.len()), true);
                }
            }
            for item in run {
                let Some((var, value)) = self.definition(vars, item) else {
                    self.expr(item);
                    continue;
                };
                self.expr(value);
                self.facts[var].defined = true;
                self.facts[var].assignments += 1;
            }
        }
    }

    fn mention(&mut self, var: Var) {
        let fact = &mut self.facts[var];
        fact.captured |= self.depth > fact.depth;
        fact.mentioned_early |= !fact.defined;
    }

    fn read(&mut self, var: Var) {
        self.mention(var);
        self.facts[var].escapes = true;
    }

    fn all<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &Expr) {
        use Kind::*;
        match &expr.kind {
            Unit | Bool(_) | Int(_) | Float(_) | Text(_) | Variadic(_) | Fail(_) => {}
            Constant(inner) | Return(inner) | Not(inner) => self.expr(inner),
            Array(list) | Runtime(_, list) | And(list) | Or(list) => self.all(list),
            Scope(vars, items) => self.scope(vars, items),
            Variable(var) => self.read(*var),
            VariableOr(var, otherwise) => {
                self.read(*var);
                self.expr(otherwise);
            }
            Assign(var, value) => {
                self.expr(value);
                self.mention(*var);
                self.facts[*var].assignments += 1;
            }
            Lambda(params, body) => {
                self.depth += 1;
                for &param in params {
                    self.facts[param] = Fact { depth: self.depth, defined: true, ..Fact::default() };
                }
                self.expr(body);
                self.depth -= 1;
            }
            Call(callee, arguments) if let Variable(var) = callee.kind => {
                self.mention(var);
                self.all(arguments);
            }
            Call(callee, arguments) => self.all([&**callee].into_iter().chain(arguments)),
            If(branches, otherwise) => {
                self.all(
                    branches.iter().flat_map(|(condition, body)| [condition, body]).chain([&**otherwise]),
                );
            }
            While(condition, body) => self.all([&**condition, body]),
        }
    }
}
