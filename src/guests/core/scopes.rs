//! Scopes and variables. A variable becomes a plain `let` where it is defined, unless it can be
//! mentioned before then. The outermost scope's functions are top-level functions, and the
//! variables that they capture are globals.

use super::translate::Translator;
use super::{Expr, Kind, Var};
use crate::types::typed::{self, ExprId, ExprKind, GlobalId, LocalId, PatternKind, Startup, Statement, Type};

/// Where a variable's value is. A known function has one only to tell whether it is defined yet.
#[derive(Clone, Copy)]
pub enum Slot {
    Local(LocalId),
    Global(GlobalId),
}

/// Local functions that all see each other.
type Group = Vec<(LocalId, typed::Lambda)>;

impl Translator<'_> {
    pub fn scope(&mut self, vars: &[Var], items: &[Expr], wanted: Type, outermost: bool) -> ExprId {
        // A local function that is mentioned early must be defined first, and so then must all.
        let is_early_function = |&var: &Var| self.facts[var].known().is_some() && self.facts[var].is_early();
        let hoist = !outermost && vars.iter().any(is_early_function);
        let mut statements = Vec::new();
        for &var in vars {
            statements.extend(self.declare(var, outermost, hoist));
        }
        let (start, mut hoisted) = (statements.len(), Group::new());

        let (before, last) = match items {
            [before @ .., last] if self.facts.definition(vars, last).is_none() => (before, Some(last)),
            _ => (items, None),
        };
        for run in self.facts.runs(vars, before) {
            let group = self.define_functions(vars, run);
            if hoist {
                hoisted.extend(group);
            } else if !group.is_empty() {
                statements.push(Statement::Functions(group));
            }
            for item in run {
                statements.extend(match self.facts.definition(vars, item) {
                    Some((var, value)) => self.define(var, value),
                    None => Some(Statement::Expr(self.expr(item, Type::UNIT))),
                });
            }
        }
        if hoist {
            statements.insert(start, Statement::Functions(hoisted));
        }
        let last = last.map(|last| self.expr(last, wanted));
        self.add(ExprKind::Block(statements, last), if last.is_some() { wanted } else { Type::UNIT })
    }

    /// Makes what a variable needs from the start of its scope.
    fn declare(&mut self, var: Var, outermost: bool, hoist: bool) -> Option<Statement> {
        let (fact, name) = (self.facts[var].clone(), self.variables.name(var));
        if let Some(arity) = fact.known() {
            self.declare_function(var, arity, outermost);
        }
        if outermost && fact.captured && (fact.known().is_none() || fact.is_early()) {
            let global = self.add_global(name);
            self.slots.insert(var, Slot::Global(global));
            if fact.is_early() {
                let unset = self.variant("Unset", Vec::new());
                self.runtime.program.startup.push(Startup::Initialise(global, unset));
            }
            None
        } else if fact.is_early() || (hoist && fact.known().is_none()) {
            let unset = self.variant("Unset", Vec::new());
            Some(self.bind(var, unset))
        } else {
            None
        }
    }

    fn define_functions(&mut self, vars: &[Var], run: &[Expr]) -> Group {
        let definitions = run.iter().filter_map(|item| self.facts.definition(vars, item));
        let known: Vec<_> = definitions.filter(|&(var, _)| self.facts[var].known().is_some()).collect();
        self.ready.extend(known.iter().map(|&(var, _)| var));
        known.into_iter().filter_map(|(var, lambda)| self.define_function(var, lambda)).collect()
    }

    fn define(&mut self, var: Var, value: &Expr) -> Option<Statement> {
        let slot = self.slots.get(&var).copied();
        let value = match self.facts[var].known() {
            Some(_) => slot.map(|_| self.variant("Nothing", Vec::new()))?,
            None => self.value_for(var, value),
        };
        self.ready.insert(var);
        Some(match slot {
            Some(slot) => Statement::Expr(self.store(slot, value)),
            None => self.bind(var, value),
        })
    }

    pub fn new_local(&mut self, var: Var) -> LocalId {
        let local = self.add_local(self.variables.name(var), self.value);
        self.slots.insert(var, Slot::Local(local));
        local
    }

    fn bind(&mut self, var: Var, value: ExprId) -> Statement {
        let pattern =
            typed::Pattern { kind: PatternKind::Bind(self.new_local(var)), ty: self.value, span: self.span };
        Statement::Let(self.runtime.program.patterns.push(pattern), value)
    }

    /// A lambda takes the name of the variable that it is given to.
    fn value_for(&mut self, var: Var, value: &Expr) -> ExprId {
        match &value.kind {
            Kind::Lambda(params, body) => self.closure(self.variables.name(var), params, body),
            _ => self.expr(value, self.value),
        }
    }

    pub fn assign(&mut self, var: Var, value: &Expr) -> ExprId {
        let value = self.value_for(var, value);
        self.store(self.slots[&var], value)
    }

    fn store(&mut self, slot: Slot, value: ExprId) -> ExprId {
        let kind = match slot {
            Slot::Local(local) => ExprKind::SetLocal(local, value),
            Slot::Global(global) => ExprKind::SetGlobal(global, value),
        };
        self.add(kind, Type::UNIT)
    }

    fn load(&mut self, var: Var) -> ExprId {
        let kind = match self.slots[&var] {
            Slot::Local(local) => ExprKind::Local(local),
            Slot::Global(global) => ExprKind::Global(global),
        };
        self.add(kind, self.value)
    }

    pub fn read(&mut self, var: Var, otherwise: Option<&Expr>) -> ExprId {
        let value = match self.facts[var].known() {
            Some(arity) => self.function_value(self.functions[&var].clone(), arity),
            None => self.load(var),
        };
        self.once_defined(var, value, otherwise)
    }

    /// Gives `value` if the variable has been set, and otherwise the alternative or an error.
    pub fn once_defined(&mut self, var: Var, value: ExprId, otherwise: Option<&Expr>) -> ExprId {
        if self.ready.contains(var) {
            return value;
        }
        let unset = match otherwise {
            Some(otherwise) => self.expr(otherwise, self.value),
            None => {
                let message = format!("`{}` is used before it has a value", self.variables.name(var));
                self.add(ExprKind::Fail(message), self.value)
            }
        };
        let content = self.load(var);
        let branches = vec![(self.call_runtime("is_unset", vec![content]), unset)];
        self.add(ExprKind::If { branches, otherwise: Some(value) }, self.value)
    }
}
