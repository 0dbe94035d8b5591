//! Turns pest's pairs into the syntax tree, with the checks that the grammar leaves out. What fails
//! one of those is reported, and becomes an error node.

mod expression;
mod item;
mod literal;
mod operator;
mod pattern;
mod statement;
mod ty;

use super::ast::{Expr, ExprKind, Name, Path};
use super::grammar::{Pair, Parts, Rule};
use super::scan::{MAX_NESTING, too_deep};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Files, Span};

type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Builder<'a> {
    files: &'a Files,
    /// Where the text that pest read starts.
    origin: Span,
    diagnostics: &'a mut Diagnostics,
    /// How deep in the tree the part being built is.
    depth: usize,
    is_too_deep: bool,
}

impl<'a> Builder<'a> {
    pub fn new(files: &'a Files, origin: Span, diagnostics: &'a mut Diagnostics) -> Self {
        Self { files, origin, diagnostics, depth: 0, is_too_deep: false }
    }

    fn span(&self, pair: &Pair) -> Span {
        let (start, span) = (self.origin.start as usize, pair.as_span());
        self.origin.file.span(start + span.start(), start + span.end())
    }

    fn name(&self, pair: Pair) -> Name {
        let span = self.span(&pair);
        Name { text: self.files[span.file].slice(span).to_owned(), span }
    }

    /// `name` or `Owner::name`.
    fn path(&self, first: Pair, rest: &mut Parts) -> Path {
        match rest.optional(Rule::name) {
            Some(second) => Path { owner: Some(self.name(first)), name: self.name(second) },
            None => Path { owner: None, name: self.name(first) },
        }
    }

    fn is_library(&self) -> bool {
        self.files.is_library(self.origin.file)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// The expression, or an error node in its place.
    fn recover(&mut self, built: Result<ExprKind>, span: Span) -> Expr {
        let kind = built.unwrap_or_else(|error| {
            self.report(error);
            ExprKind::Error
        });
        Expr { kind, span }
    }

    /// Builds what lies some levels deeper in the tree, unless that passes the limit.
    fn nested<T>(&mut self, levels: usize, span: Span, build: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth + levels > MAX_NESTING {
            if !std::mem::replace(&mut self.is_too_deep, true) {
                self.report(too_deep(span));
            }
            return None;
        }
        self.depth += levels;
        let built = build(self);
        self.depth -= levels;
        Some(built)
    }
}
