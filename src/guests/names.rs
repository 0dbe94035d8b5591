//! Names in the guests where only a function makes a scope, and assignment makes a variable.

use rustc_hash::FxHashMap;

use super::core::{self, Expr, Kind, Var, Variables};
use super::{Checked, MAX_ERRORS};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;

/// Whether a variable has been given a value, going by the text so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Given {
    NotYet,
    Perhaps,
    Surely,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub var: Var,
    pub given: Given,
    /// Whether it belongs to the innermost function.
    pub is_own: bool,
}

#[derive(Default)]
pub struct Names<'a> {
    pub variables: Variables,
    /// For each name, its variables from the outermost in, each with its function's depth.
    bindings: FxHashMap<&'a str, Vec<(usize, Var, Given)>>,
    /// The names of each open function.
    functions: Vec<Vec<&'a str>>,
    pub warnings: Diagnostics,
    errors: Diagnostics,
}

impl<'a> Names<'a> {
    pub fn enter(&mut self, params: impl Iterator<Item = (&'a str, Span)>) -> Vec<Var> {
        self.functions.push(Vec::new());
        let param = |(name, span)| {
            self.declare(name, span, Given::Surely).unwrap_or_else(|| {
                self.refuse(Diagnostic::error(span, format!("two parameters are called `{name}`")));
                self.variables.add(name, span)
            })
        };
        params.map(param).collect()
    }

    pub fn leave(&mut self) {
        for name in self.functions.pop().into_iter().flatten() {
            self.bindings.entry(name).or_default().pop();
        }
    }

    pub fn is_top_level(&self) -> bool {
        self.functions.len() == 1
    }

    /// Adds a variable to the innermost function, unless that has one of this name.
    pub fn declare(&mut self, name: &'a str, span: Span, given: Given) -> Option<Var> {
        if self.look_up(name).next().is_some_and(|binding| binding.is_own) {
            return None;
        }
        let var = self.variables.add(name, span);
        self.bindings.entry(name).or_default().push((self.functions.len(), var, given));
        self.functions.last_mut()?.push(name);
        Some(var)
    }

    /// Notes an assignment to the innermost variable of this name.
    pub fn give(&mut self, name: &str, given: Given) -> Var {
        let binding = self.bindings.get_mut(name).and_then(|bindings| bindings.last_mut());
        let (_, var, before) = binding.expect("a function's assigned names are declared on entry");
        *before = given.max(*before);
        *var
    }

    /// The variables of this name, from the innermost out.
    pub fn look_up(&self, name: &str) -> impl Iterator<Item = Binding> {
        let bindings = self.bindings.get(name).into_iter().flatten().rev();
        bindings.map(|&(depth, var, given)| Binding { var, given, is_own: depth == self.functions.len() })
    }

    /// Notes an error, and gives an expression to go on with.
    pub fn refuse(&mut self, error: Diagnostic) -> Kind {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
        Kind::Unit
    }

    pub fn finish(self, globals: Vec<Var>, body: Vec<Expr>) -> Checked<core::Program> {
        if !self.errors.is_empty() {
            return Err(self.errors);
        }
        let mut program = core::Program { variables: self.variables, globals, body };
        core::logical_tail_calls::run(&mut program);
        Ok((program, self.warnings))
    }

    pub fn unknown(&mut self, name: &str, span: Span, builtins: &[Builtin]) -> Kind {
        let later = self.look_up(name).next();
        let error = match later {
            _ if self.errors.len() == MAX_ERRORS => return Kind::Unit,
            Some(later) => Diagnostic::error(span, format!("`{name}` is used before it has a value"))
                .label("used here")
                .secondary(self.variables.span(later.var), "it gets its first value here"),
            None => {
                let known = self.functions.iter().flatten().copied().chain(builtins.iter().map(|b| b.name));
                Diagnostic::error(span, format!("unknown name `{name}`"))
                    .label("not defined")
                    .suggest(name, known)
            }
        };
        self.refuse(error)
    }
}

/// A function that a guest starts with.
pub struct Builtin {
    pub name: &'static str,
    /// The runtime's function.
    pub function: &'static str,
    /// One that takes any number of arguments takes them as an array.
    pub arity: Option<usize>,
}

impl Builtin {
    pub fn find(builtins: &'static [Builtin], name: &str) -> Option<&'static Builtin> {
        builtins.iter().find(|builtin| builtin.name == name)
    }

    pub fn call(&self, arguments: Vec<Expr>, span: Span) -> Result<Kind, Diagnostic> {
        match self.arity {
            None => Ok(Kind::Runtime(self.function, vec![Kind::Array(arguments).at(span)])),
            Some(arity) if arity == arguments.len() => Ok(Kind::Runtime(self.function, arguments)),
            Some(arity) => Err(Diagnostic::error(span, core::wrong_count(self.name, arity, arguments.len()))),
        }
    }

    pub fn value(&self, variables: &mut Variables, span: Span) -> Expr {
        let Some(arity) = self.arity else { return Kind::Variadic(self.function).at(span) };
        let params: Vec<_> = (0..arity).map(|_| variables.add("argument", span)).collect();
        let arguments = params.iter().map(|&param| Kind::Variable(param).at(span)).collect();
        Kind::Lambda(params, Box::new(Kind::Runtime(self.function, arguments).at(span))).at(span)
    }
}
