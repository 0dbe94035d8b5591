//! Builds blocks and their statements.

use super::Builder;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::grammar::{Pair, Rule, parts};
use crate::syntax::scan::{self, Tokens};

impl Builder<'_> {
    pub(super) fn block(&mut self, pair: Pair) -> Block {
        let span = self.span(&pair);
        let (mut parts, mut statements) = (parts(pair), Vec::new());
        while let Some(pair) = parts.next() {
            statements.push(match pair.as_rule() {
                Rule::semicolon => continue,
                Rule::broken => self.broken_statement(self.span(&pair)),
                Rule::binding => Statement::Let(Box::new(self.binding(pair))),
                Rule::function => {
                    self.function(pair, false).map(Box::new).map_or_else(broken_function, Statement::Function)
                }
                _ => Statement::Expr {
                    expr: self.action(pair),
                    semicolon: parts.peek() == Some(Rule::semicolon),
                },
            });
        }
        statements.shrink_to_fit();
        Block { statements, span }
    }

    pub(super) fn binding(&mut self, pair: Pair) -> Let {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let (head, value) = (parts.required(), self.expression(parts.required()));
        self.let_head(head, value, span)
    }

    pub(super) fn let_head(&mut self, head: Pair, value: Expr, span: Span) -> Let {
        let mut parts = parts(head);
        Let {
            mutable: parts.optional(Rule::mutable).is_some(),
            pattern: self.binding_pattern(parts.required()),
            annotation: parts.next().map(|ty| self.ty(ty)),
            value,
            span,
        }
    }

    /// An expression or an assignment.
    pub(super) fn action(&mut self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let target = self.expression(parts.required());
        let Some(value) = parts.next() else { return target };
        let assignment = match target.kind {
            ExprKind::Path(Path { owner: None, .. }) | ExprKind::Index { .. } | ExprKind::Field { .. } => {
                Ok(ExprKind::Assign { target: Box::new(target), value: self.boxed(value) })
            }
            ExprKind::Error => Ok(ExprKind::Error),
            _ => Err(Diagnostic::error(target.span, "this cannot be assigned to")
                .note("the left side of `=` is a variable, an element `a[i]` or a field `p.x`")
                .help("to compare two values, write `==`")),
        };
        self.recover(assignment, span)
    }

    /// Each `let` or `fn` in the text surely defines its names, and any other word may be a new one.
    fn broken_statement(&self, span: Span) -> Statement {
        let text = self.files[span.file].text();
        let list = scan::tokens(text, span).unwrap_or_default();
        let (tokens, mut broken, mut is_defined) = (Tokens::new(text, &list), Broken::default(), false);
        for index in 0..tokens.len() {
            match tokens.text(index) {
                "let" | "fn" => is_defined = true,
                "=" | ":" | "{" => is_defined = false,
                _ if !tokens.is_name(index) => {}
                _ if is_defined => broken.defines.push(tokens.name(index)),
                _ => broken.may_define.push(tokens.name(index)),
            }
        }
        Statement::Broken(broken, span)
    }
}

/// A local function whose signature is wrong still binds its name.
fn broken_function(name: Name) -> Statement {
    let span = name.span;
    Statement::Broken(Broken { defines: vec![name], may_define: Vec::new() }, span)
}
