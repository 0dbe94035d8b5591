//! Resolves names and infers types, in one walk over the syntax tree.
//!
//! Checking is bidirectional (Pierce and Turner, "Local Type Inference", 2000): an expected type flows
//! down where there is one, so that an error points at the smallest wrong part. Unification settles
//! the rest, and a question about a type that is still unknown waits in [`deferred`].
//!
//! A wrong expression becomes an error node, and checking goes on. Its type is *broken*, and fits
//! everywhere, so that nothing is reported twice.

mod annotation;
mod attribute;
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

pub use declare::MAX_TYPE_PARAMS;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

use super::mention::{Item, Mention};
use super::show;
use super::typed::*;
use super::unify::{Head, Unifier};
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
    externs: bool,
    /// Its types are the unifier's until [`finish`] interns them.
    program: Program,
    unifier: Unifier,
    names: names::Names<'a>,
    signatures: PrimaryMap<FunctionId, Type>,
    questions: Vec<Option<deferred::Deferred<'a>>>,
    mentions: Vec<Mention>,
    diagnostics: &'a mut Diagnostics,
    errors: usize,
    gave_up: bool,
    /// How many error nodes there are so far, those of the parser included.
    error_nodes: usize,
    /// The items that have one.
    faulty: FxHashSet<Item>,
    /// The item whose code is being checked.
    item: Option<Item>,
    type_params: &'a [ast::Name],
    /// What `return` must give here.
    result: Option<Expected>,
}

pub(super) fn program(
    files: &[ast::File],
    externs: bool,
    diagnostics: &mut Diagnostics,
) -> (Program, Vec<Mention>) {
    let mut checker = Checker {
        externs,
        program: Program::default(),
        unifier: Unifier::default(),
        names: names::Names::default(),
        signatures: PrimaryMap::new(),
        questions: Vec::new(),
        mentions: Vec::new(),
        diagnostics,
        errors: 0,
        gave_up: false,
        error_nodes: 0,
        faulty: FxHashSet::default(),
        item: None,
        type_params: &[],
        result: None,
    };
    checker.items(&files.iter().flat_map(|file| &file.items).collect::<Vec<_>>());
    checker.answer_remaining_questions();
    checker.finish();
    (checker.program, checker.mentions)
}

impl Checker<'_> {
    fn report(&mut self, error: Diagnostic) -> Reported {
        if !self.gave_up {
            self.errors += 1;
            self.gave_up = self.errors == MAX_ERRORS;
            self.diagnostics.push(if self.gave_up {
                error.note("there are too many errors to go on")
            } else {
                error
            });
        }
        self.faulty.extend(self.item);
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

    fn error_node(&mut self, span: Span) -> ExprId {
        self.error_nodes += 1;
        self.faulty.extend(self.item);
        let ty = self.unifier.broken();
        self.add(ExprKind::Error, ty, span)
    }

    fn is_broken(&mut self, expr: ExprId) -> bool {
        self.error_nodes > 0 && matches!(self.unifier.head(self.type_of(expr)), Head::Broken)
    }

    /// Fails if one of the parts is wrong. A type that was inferred from them would only mislead.
    fn all_sound(&mut self, parts: impl IntoIterator<Item = ExprId>) -> Checked<()> {
        if parts.into_iter().any(|part| self.is_broken(part)) { Err(Reported) } else { Ok(()) }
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
        self.unifier.head(ty).known()
    }

    fn show(&mut self, ty: Type) -> String {
        let type_params: Vec<_> = self.type_params.iter().map(|name| name.text.clone()).collect();
        show::show(&self.program, ty, &type_params, &mut |ty| self.unifier.head(ty).known())
    }
}
