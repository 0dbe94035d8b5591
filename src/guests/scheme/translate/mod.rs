//! The tree to the dynamic core. Types play no part: they have only ruled out errors.

mod patterns;
mod values;

use rustc_hash::FxHashMap;

use super::tree::{self, Form, Item, PrimitiveId, Var};
use crate::guests::core::{self, Expr, Kind, Variables};
use crate::source::Span;

struct Translator<'a> {
    program: &'a tree::Program<'a>,
    variables: Variables,
    /// A number for each symbol and each string in the source. Equal texts are one value.
    texts: FxHashMap<&'a str, i32>,
    /// The variable that holds the table of each builtin that needs one, and their definitions.
    tables: FxHashMap<PrimitiveId, Var>,
    prologue: Vec<Expr>,
}

pub fn program<'a>(program: &'a tree::Program<'a>, variables: Variables) -> core::Program {
    let (texts, tables) = Default::default();
    let mut translator = Translator { program, variables, texts, tables, prologue: Vec::new() };
    let (mut globals, items) = translator.items(&program.body, Translator::printed);
    let Translator { variables, tables, prologue: mut body, .. } = translator;
    globals.extend(tables.into_values());
    globals.sort_unstable();
    body.extend(items);
    core::Program { variables, globals, body }
}

fn runtime(name: &'static str, arguments: impl Into<Vec<Expr>>, span: Span) -> Expr {
    Kind::Runtime(name, arguments.into()).at(span)
}

fn assign(var: Var, value: Expr) -> Expr {
    let span = value.span;
    Kind::Assign(var, Box::new(value)).at(span)
}

impl<'a> Translator<'a> {
    /// The variables that a body defines, and its steps.
    fn items(
        &mut self,
        items: &'a [Item<'a>],
        step: fn(&mut Self, &'a tree::Expr<'a>) -> Expr,
    ) -> (Vec<Var>, Vec<Expr>) {
        let vars = items.iter().filter_map(|item| Some(item.defines.as_ref()?.var)).collect();
        let steps = items.iter().map(|item| match &item.defines {
            Some(definition) => assign(definition.var, self.expr(&item.value)),
            None => step(self, &item.value),
        });
        (vars, steps.collect())
    }

    /// An expression of the top level, whose value is printed.
    fn printed(&mut self, expr: &'a tree::Expr<'a>) -> Expr {
        match &expr.form {
            Form::Begin(steps) => {
                Kind::Scope(Vec::new(), steps.iter().map(|step| self.printed(step)).collect()).at(expr.span)
            }
            _ => runtime("print_result", [self.expr(expr)], expr.span),
        }
    }

    fn exprs(&mut self, exprs: &'a [tree::Expr<'a>]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr(&mut self, expr: &'a tree::Expr<'a>) -> Expr {
        let span = expr.span;
        let kind = match &expr.form {
            Form::Unit => Kind::Unit,
            Form::Literal(literal) => return self.literal(literal, span),
            Form::Symbol(name) => return self.interned("symbol", name, span),
            Form::Quoted(data) => Kind::Constant(Box::new(self.expr(data))),
            Form::Variable(var) => Kind::Variable(*var),
            Form::Primitive(id) => return self.primitive_value(*id, span),
            Form::List(elements) => return values::list(self.exprs(elements), span),
            Form::Tuple(parts) => return runtime("tuple", [Kind::Array(self.exprs(parts)).at(span)], span),
            Form::Lambda(params, body) => {
                let params =
                    if params.is_empty() { vec![self.variables.add("unit", span)] } else { params.clone() };
                Kind::Lambda(params, Box::new(self.expr(body)))
            }
            Form::Annotated(_, inner) => return self.expr(inner),
            Form::Call(callee, arguments) => {
                let arguments =
                    if arguments.is_empty() { vec![Kind::Unit.at(span)] } else { self.exprs(arguments) };
                return self.call(callee, arguments, span);
            }
            Form::If(branches, otherwise) => {
                let branches =
                    branches.iter().map(|(test, body)| (self.expr(test), self.expr(body))).collect();
                Kind::If(
                    branches,
                    Box::new(otherwise.as_ref().map_or(Kind::Unit.at(span), |body| self.expr(body))),
                )
            }
            Form::And(tests) => self.logic(tests, false, span),
            Form::Or(tests) => self.logic(tests, true, span),
            // The scope of its own keeps the core from taking this for a definition.
            Form::Set(var, value) => Kind::Scope(Vec::new(), vec![assign(*var, self.expr(value))]),
            Form::Begin(steps) => Kind::Scope(Vec::new(), self.exprs(steps)),
            Form::Body(items) => {
                let (vars, steps) = self.items(items, Self::expr);
                Kind::Scope(vars, steps)
            }
            Form::Match(value, clauses) => self.match_clauses(value, clauses, span),
        };
        kind.at(span)
    }

    fn call(&mut self, callee: &'a tree::Expr<'a>, arguments: Vec<Expr>, span: Span) -> Expr {
        match callee.form {
            Form::Primitive(id) => self.primitive(id, arguments, span),
            _ => Kind::Call(Box::new(self.expr(callee)), arguments).at(span),
        }
    }

    /// `and` or `or`, which ends at the first test that is `decisive`. The last is in tail position.
    fn logic(&mut self, tests: &'a [tree::Expr<'a>], decisive: bool, span: Span) -> Kind {
        let Some((last, earlier)) = tests.split_last() else { return Kind::Bool(!decisive) };
        let decides = |test: Expr| if decisive { test } else { Kind::Not(Box::new(test)).at(span) };
        let branches =
            self.exprs(earlier).into_iter().map(|test| (decides(test), Kind::Bool(decisive).at(span)));
        let (branches, last): (Vec<_>, _) = (branches.collect(), self.expr(last));
        if branches.is_empty() { last.kind } else { Kind::If(branches, Box::new(last)) }
    }
}
