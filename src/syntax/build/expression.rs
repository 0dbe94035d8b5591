//! Builds operands: a primary expression with its prefixes and postfixes.

use super::{Builder, literal};
use crate::syntax::ast::*;
use crate::syntax::grammar::{Pair, Parts, Rule, parts};

impl Builder<'_> {
    /// Takes the parts up to the next binary operator.
    pub(super) fn operand(&mut self, parts: &mut Parts) -> Expr {
        let mut prefixes: Vec<_> = std::iter::from_fn(|| parts.optional(Rule::prefix)).collect();
        let (primary, otherwise) = (parts.required(), parts.optional(Rule::otherwise));
        let postfixes: Vec<_> = std::iter::from_fn(|| {
            parts.peek().filter(|&rule| rule != Rule::operator).map(|_| parts.required())
        })
        .collect();
        let span = self.span(&primary);
        let is_leaf = matches!(primary.as_rule(), Rule::name | Rule::qualified | Rule::number);
        let levels = (prefixes.len() + postfixes.len()).max(usize::from(!is_leaf));
        let built = self.nested(levels, span, |this| {
            let is_integer =
                primary.as_rule() == Rule::number && !primary.as_str().contains('.') && postfixes.is_empty();
            let mut expr = match prefixes.pop_if(|prefix| is_integer && prefix.as_str() == "-") {
                Some(minus) => {
                    let span = this.span(&minus).to(span);
                    this.recover(literal::integer(primary.as_str(), true, span).map(ExprKind::Int), span)
                }
                None if primary.as_rule() == Rule::branches => this.conditional(primary, otherwise),
                None => this.primary(primary),
            };
            for postfix in postfixes {
                expr = this.postfix(expr, postfix);
            }
            for prefix in prefixes.iter().rev() {
                let operator =
                    if prefix.as_str() == "-" { UnaryOperator::Negate } else { UnaryOperator::Not };
                let span = this.span(prefix).to(expr.span);
                expr = Expr { kind: ExprKind::Unary { operator, operand: Box::new(expr) }, span };
            }
            expr
        });
        built.unwrap_or(Expr { kind: ExprKind::Error, span })
    }

    fn postfix(&mut self, expr: Expr, postfix: Pair) -> Expr {
        let span = expr.span.to(self.span(&postfix));
        let expr = Box::new(expr);
        let kind = match postfix.as_rule() {
            Rule::arguments => ExprKind::Call { callee: expr, arguments: self.expressions(postfix) },
            Rule::index => ExprKind::Index { array: expr, index: self.boxed(parts(postfix).required()) },
            _ => ExprKind::Field { record: expr, field: self.name(parts(postfix).required()) },
        };
        Expr { kind, span }
    }

    fn primary(&mut self, pair: Pair) -> Expr {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let kind = match rule {
            Rule::number | Rule::boolean | Rule::string | Rule::character => {
                return self.recover(self.literal(&pair), span);
            }
            Rule::name => ExprKind::Path(Path { owner: None, name: self.name(pair) }),
            Rule::qualified => {
                let mut parts = parts(pair);
                ExprKind::Path(self.path(parts.required(), &mut parts))
            }
            Rule::parenthesised => {
                let mut elements = self.expressions(pair);
                match elements.len() {
                    0 => ExprKind::Unit,
                    1 => elements.remove(0).kind,
                    _ => ExprKind::Tuple(elements),
                }
            }
            Rule::array => ExprKind::Array(self.expressions(pair)),
            Rule::block => ExprKind::Block(self.block(pair)),
            Rule::struct_value => self.struct_value(parts(pair)),
            Rule::negation => {
                let operand = Box::new(self.primary(parts(pair).required()));
                ExprKind::Unary { operator: UnaryOperator::Not, operand }
            }
            Rule::returning | Rule::line_returning => {
                ExprKind::Return(parts(pair).next().map(|value| self.boxed(value)))
            }
            Rule::matching => self.matching(parts(pair)),
            Rule::while_loop => {
                let Branch { condition, body } = self.branch(pair);
                ExprKind::While { condition: Box::new(condition), body }
            }
            _ => unreachable!("{rule:?} is not a primary expression"),
        };
        Expr { kind, span }
    }

    fn struct_value(&mut self, mut rest: Parts) -> ExprKind {
        let name = self.name(rest.required());
        let fields = rest.each(|field| {
            let mut parts = parts(field);
            FieldValue { name: self.name(parts.required()), value: self.expression(parts.required()) }
        });
        ExprKind::Struct { name, fields }
    }

    fn conditional(&mut self, branches: Pair, otherwise: Option<Pair>) -> Expr {
        let span = self.span(&branches);
        let branches = parts(branches).each(|branch| self.branch(branch));
        let otherwise = otherwise.map(|otherwise| self.block(parts(otherwise).required()));
        let span = otherwise.as_ref().map_or(span, |block| span.to(block.span));
        Expr { kind: ExprKind::If { branches, otherwise }, span }
    }

    fn branch(&mut self, pair: Pair) -> Branch {
        let mut parts = parts(pair);
        Branch { condition: self.expression(parts.required()), body: self.block(parts.required()) }
    }

    fn matching(&mut self, mut rest: Parts) -> ExprKind {
        let scrutinee = self.boxed(rest.required());
        let arms = parts(rest.required()).each(|arm| {
            if arm.as_rule() == Rule::broken {
                let span = self.span(&arm);
                let pattern = Pattern { kind: PatternKind::Error(Vec::new()), span };
                return Arm { pattern, body: Expr { kind: ExprKind::Error, span } };
            }
            let mut parts = parts(arm);
            Arm { pattern: self.pattern(parts.required()), body: self.action(parts.required()) }
        });
        ExprKind::Match { scrutinee, arms }
    }

    fn expressions(&mut self, list: Pair) -> Vec<Expr> {
        parts(list).each(|element| self.expression(element))
    }

    pub(super) fn boxed(&mut self, expression: Pair) -> Box<Expr> {
        Box::new(self.expression(expression))
    }
}
