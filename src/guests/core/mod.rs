//! The dynamic core: the small untyped language that every guest is translated to.
//!
//! Variables, arguments and results are all the runtime's `Value`. An expression may also be a bare
//! Bool, Int, Double or Unit, as literals and runtime functions are. It is boxed only where a
//! `Value` is needed, so a comparison in a condition never makes one.

mod facts;
mod functions;
pub mod logical_tail_calls;
mod scopes;
mod translate;

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::source::Span;
pub use translate::translate;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var);

#[derive(Debug, Default)]
pub struct Variables(PrimaryMap<Var, (String, Span)>);

#[derive(Debug)]
pub struct Program {
    pub variables: Variables,
    /// The variables of the outermost scope, and what it evaluates.
    pub globals: Vec<Var>,
    pub body: Vec<Expr>,
}

/// Passes recurse over an expression, so whatever can be long must be a list.
#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    /// Where a run-time error in it points.
    pub span: Span,
}

/// Operands are evaluated in the order in which they are listed.
#[derive(Debug)]
pub enum Kind {
    /// The `Value` called `Nothing`.
    Unit,
    /// Boxed by the runtime's `from_bool`.
    Bool(bool),
    Int(i32),
    Float(f64),
    /// An `Array[Int]` of code points, for a runtime function to take.
    Text(String),
    /// An `Array[Value]`, for a runtime function to take.
    Array(Vec<Expr>),
    /// A `Value` that is computed once, before the program starts. It mentions no variable.
    Constant(Box<Expr>),

    /// Makes variables that have no value yet, and evaluates a list. It gives the last, or Unit.
    Scope(Vec<Var>, Vec<Expr>),
    /// Fails if the variable has no value yet.
    Variable(Var),
    /// Gives the expression instead if the variable has no value yet.
    VariableOr(Var, Box<Expr>),
    /// Gives Unit. One that is directly in its variable's scope is a definition: later reads need no
    /// check. A variable that is only ever defined, as a lambda, is a known function.
    Assign(Var, Box<Expr>),

    Lambda(Vec<Var>, Box<Expr>),
    /// A function of the runtime as a value. It takes any number of arguments, as an array.
    Variadic(&'static str),
    Call(Box<Expr>, Vec<Expr>),
    /// Calls a function of the runtime.
    Runtime(&'static str, Vec<Expr>),
    /// Leaves the innermost lambda, or ends the program.
    Return(Box<Expr>),
    Fail(String),

    /// Pairs of condition and body, then what to do if none holds. The runtime's `to_bool` unboxes
    /// a condition.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// Of conditions. A call in the last is no tail call until [`logical_tail_calls`] makes it one.
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Not(Box<Expr>),
    While(Box<Expr>, Box<Expr>),
}

impl Kind {
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }
}

impl Expr {
    /// The expressions directly inside this one.
    fn children_mut(&mut self) -> Vec<&mut Expr> {
        use Kind::*;
        match &mut self.kind {
            Unit | Bool(_) | Int(_) | Float(_) | Text(_) | Variable(_) | Variadic(_) | Fail(_) => Vec::new(),
            Constant(inner) | VariableOr(_, inner) | Assign(_, inner) => vec![inner],
            Lambda(_, inner) | Return(inner) | Not(inner) => vec![inner],
            Array(list) | Scope(_, list) | Runtime(_, list) | And(list) | Or(list) => {
                list.iter_mut().collect()
            }
            Call(callee, arguments) => [&mut **callee].into_iter().chain(arguments).collect(),
            If(branches, otherwise) => {
                let parts = branches.iter_mut().flat_map(|(condition, body)| [condition, body]);
                parts.chain([&mut **otherwise]).collect()
            }
            While(condition, body) => vec![condition, body],
        }
    }

    fn take(&mut self) -> Expr {
        std::mem::replace(self, Kind::Unit.at(self.span))
    }
}

impl Variables {
    pub fn add(&mut self, name: impl Into<String>, span: Span) -> Var {
        self.0.push((name.into(), span))
    }

    pub fn name(&self, var: Var) -> &str {
        &self.0[var].0
    }

    pub fn span(&self, var: Var) -> Span {
        self.0[var].1
    }
}

/// Says that a function is called with the wrong number of arguments.
pub fn wrong_count(name: &str, wanted: usize, given: usize) -> String {
    let (plural, verb) = (if wanted == 1 { "" } else { "s" }, if given == 1 { "was" } else { "were" });
    format!("`{name}` takes {wanted} argument{plural}, but {given} {verb} given")
}

/// A long run of operations, each on the result of the last, such as `a + b + c` or `f(x)[0](y)`.
pub struct Chain {
    current: Expr,
    depth: usize,
    /// Holds the result so far, once the run is too long to nest.
    saved: Option<(Var, Vec<Expr>)>,
}

impl Chain {
    const MAX_DEPTH: usize = 8;

    pub fn new(first: Expr) -> Self {
        Self { current: first, depth: 0, saved: None }
    }

    /// `step` must evaluate the result so far before anything else.
    pub fn then(mut self, variables: &mut Variables, step: impl FnOnce(Expr) -> Expr) -> Self {
        if self.depth == Self::MAX_DEPTH {
            let span = self.current.span;
            let (var, steps) = self.saved.get_or_insert_with(|| (variables.add("result", span), Vec::new()));
            steps.push(Kind::Assign(*var, Box::new(self.current)).at(span));
            (self.current, self.depth) = (Kind::Variable(*var).at(span), 0);
        }
        Self { current: step(self.current), depth: self.depth + 1, saved: self.saved }
    }

    pub fn finish(self) -> Expr {
        let Some((var, mut steps)) = self.saved else { return self.current };
        let span = self.current.span;
        steps.push(self.current);
        Kind::Scope(vec![var], steps).at(span)
    }
}
