//! Resolves names and infers types, in one walk over the syntax tree.
//!
//! An expected type flows down where there is one, so that an error points at the smallest wrong
//! part. Unification settles the rest, and a question about a type that is still unknown waits
//! in [`deferred`]. An error abandons its statement; the names that it would have bound fit
//! everywhere, so that nothing is reported twice.

mod annotation;
mod call;
mod control;
mod declare;
mod deferred;
mod expr;
mod finish;
mod mismatch;
mod names;
mod operator;
mod pattern;
mod statement;
mod structs;
mod variants;

use cranelift_entity::PrimaryMap;

use super::typed::*;
use super::unify::{Shape, Unifier};
use super::{Environment, Item, Mention, show};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::syntax::ast;
use mismatch::{Expected, Reason};

/// Checking stops after this many errors, each of which may search every name for a suggestion.
const MAX_ERRORS: usize = 50;

/// Stands for an error that is already in the list.
struct Reported;

type Checked<T> = Result<T, Reported>;

struct Checker<'a> {
    environment: Environment<'a>,
    /// Its types are the unifier's until [`finish`] interns them.
    program: Program,
    unifier: Unifier,
    names: names::Names<'a>,
    signatures: PrimaryMap<FunctionId, Type>,
    questions: Vec<Option<deferred::Deferred<'a>>>,
    mentions: Vec<Mention>,
    errors: Diagnostics,
    gave_up: bool,
    /// The item whose code is being checked.
    item: Option<Item>,
    type_params: &'a [ast::Name],
    /// What `return` must give here.
    result: Option<Expected>,
}

pub(super) fn program<'a>(
    tree: &'a ast::Program,
    environment: Environment<'a>,
) -> Result<(Program, Vec<Mention>), Diagnostics> {
    let mut checker = Checker {
        environment,
        program: Program::default(),
        unifier: Unifier::default(),
        names: names::Names::default(),
        signatures: PrimaryMap::new(),
        questions: Vec::new(),
        mentions: Vec::new(),
        errors: Diagnostics::default(),
        gave_up: false,
        item: None,
        type_params: &[],
        result: None,
    };
    checker.items(&tree.items);
    if checker.errors.is_empty() {
        checker.answer_remaining_questions();
    }
    if checker.errors.is_empty() && checker.finish().is_ok() {
        return Ok((checker.program, checker.mentions));
    }
    Err(checker.errors)
}

impl Checker<'_> {
    fn report(&mut self, error: Diagnostic) -> Reported {
        if !self.gave_up {
            self.gave_up = self.errors.len() + 1 == MAX_ERRORS;
            self.errors.push(if self.gave_up {
                error.note("there are too many errors to go on")
            } else {
                error
            });
        }
        Reported
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        Err(self.report(error))
    }

    /// Fails once there have been too many errors, or too much work.
    fn keep_going(&mut self, span: Span) -> Checked<()> {
        if self.unifier.is_exhausted() {
            self.too_large(span);
        }
        if self.gave_up { Err(Reported) } else { Ok(()) }
    }

    fn add(&mut self, kind: ExprKind, ty: Type, span: Span) -> ExprId {
        self.program.exprs.push(Expr { kind, ty, span })
    }

    fn type_of(&self, expr: ExprId) -> Type {
        self.program.exprs[expr].ty
    }

    fn span_of(&self, expr: ExprId) -> Span {
        self.program.exprs[expr].span
    }

    fn unknowns(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.unifier.unknown()).collect()
    }

    fn kind_of(&mut self, ty: Type) -> Option<TypeKind> {
        self.unifier.shape(ty).known()
    }

    fn show(&mut self, ty: Type) -> String {
        let type_params: Vec<_> = self.type_params.iter().map(|name| name.text.clone()).collect();
        show::show(&self.program, ty, &type_params, &mut |ty| self.unifier.shape(ty).known())
    }
}
