//! Builds expressions. Precedence comes from pest's Pratt parser (Pratt, "Top down operator precedence", 1973).

use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::pattern::{double, integer};
use super::{Builder, Pair, Parts, Result, Rule, each, parts};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::*;
use crate::syntax::{MAX_NESTING, too_deep};

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let loosest_first =
        [Rule::disjunction, Rule::conjunction, Rule::comparison, Rule::additive, Rule::multiplicative];
    loosest_first
        .into_iter()
        .fold(PrattParser::new(), |parser, level| parser.op(Op::infix(level, Assoc::Left)))
});

/// An expression, and the level of operator that would extend it rather than wrap it.
type Chain = (Expr, Option<Rule>);

impl Builder<'_> {
    /// An expression or an assignment.
    pub(super) fn action(&self, expression: Pair, assigned: Option<Pair>) -> Result<Expr> {
        let target = self.expression(expression)?;
        let Some(assigned) = assigned else { return Ok(target) };
        let (ExprKind::Path(Path { owner: None, .. }) | ExprKind::Index { .. } | ExprKind::Field { .. }) =
            target.kind
        else {
            return Err(Diagnostic::error(target.span, "this cannot be assigned to")
                .note("the left side of `=` is a variable, an element `a[i]` or a field `p.x`")
                .help("to compare two values, write `==`"));
        };
        let value = self.expression(parts(assigned).required())?;
        let span = target.span.to(value.span);
        Ok(Expr { kind: ExprKind::Assign { target: Box::new(target), value: Box::new(value) }, span })
    }

    pub(super) fn expression(&self, pair: Pair) -> Result<Expr> {
        let mut terms = pair.into_inner();
        if terms.len() == 1 {
            return self.term(terms.next().expect("there is one term"));
        }
        let chain = PRECEDENCE
            .map_primary(|term| Ok((self.term(term)?, None)))
            .map_infix(|left: Result<Chain>, operator, right| self.binary(left?, operator, right?.0))
            .parse(terms);
        Ok(chain?.0)
    }

    fn binary(&self, (mut left, left_level): Chain, operator: Pair, right: Expr) -> Result<Chain> {
        let level = operator.as_rule();
        let span = left.span.to(right.span);
        let operator_span = self.span(&operator);
        let operation =
            Operation { operator: binary_operator(operator.as_str()), operator_span, operand: right };
        match &mut left.kind {
            ExprKind::Binary { rest, .. } if left_level == Some(level) => {
                if level == Rule::comparison {
                    Err(Diagnostic::error(operator_span, "comparisons cannot be chained")
                        .label("the second comparison")
                        .secondary(rest[0].operator_span, "the first")
                        .help("join two comparisons with `&&`, or put one in parentheses"))?;
                }
                rest.push(operation);
                left.span = span;
            }
            _ => {
                left = Expr { kind: ExprKind::Binary { first: Box::new(left), rest: vec![operation] }, span }
            }
        }
        Ok((left, Some(level)))
    }

    fn term(&self, pair: Pair) -> Result<Expr> {
        match pair.as_rule() {
            Rule::name => Ok(path(self.path(pair, None))),
            Rule::operand => self.operand(pair),
            Rule::while_loop => self.while_loop(pair),
            _ => self.primary(pair),
        }
    }

    /// A primary expression with its prefixes and postfixes, each of which deepens the tree.
    fn operand(&self, pair: Pair) -> Result<Expr> {
        let mut parts = parts(pair);
        let outer_depth = self.depth.get();
        self.depth.set(outer_depth + parts.remaining().saturating_sub(1).max(1));
        let mut prefixes: Vec<_> = std::iter::from_fn(|| parts.optional(Rule::prefix)).collect();
        let first = parts.required();
        if self.depth.get() > MAX_NESTING {
            Err(too_deep(self.span(&first)))?;
        }

        let is_integer =
            first.as_rule() == Rule::number && !self.text(&first).contains('.') && parts.remaining() == 0;
        let mut expr = match prefixes.pop_if(|prefix| is_integer && prefix.as_str() == "-") {
            Some(minus) => {
                let span = self.span(&minus).to(self.span(&first));
                Expr { kind: ExprKind::Int(integer(self.text(&first), true, span)?), span }
            }
            None if first.as_rule() == Rule::name => self.named(first, &mut parts)?,
            None => self.primary(first)?,
        };
        for postfix in parts {
            expr = self.postfix(expr, postfix)?;
        }
        for prefix in prefixes.iter().rev() {
            let operator = if prefix.as_str() == "-" { UnaryOperator::Negate } else { UnaryOperator::Not };
            let span = self.span(prefix).to(expr.span);
            expr = Expr { kind: ExprKind::Unary { operator, operand: Box::new(expr) }, span };
        }
        self.depth.set(outer_depth);
        Ok(expr)
    }

    fn postfix(&self, expr: Expr, postfix: Pair) -> Result<Expr> {
        let span = expr.span.to(self.span(&postfix));
        let expr = Box::new(expr);
        let kind = match postfix.as_rule() {
            Rule::arguments => ExprKind::Call { callee: expr, arguments: self.expressions(postfix)? },
            Rule::index => ExprKind::Index { array: expr, index: self.boxed(parts(postfix).required())? },
            _ => ExprKind::Field { record: expr, field: self.name(parts(postfix).required()) },
        };
        Ok(Expr { kind, span })
    }

    /// `name`, `Owner::name` or `Name::{ … }`.
    fn named(&self, first: Pair, rest: &mut Parts) -> Result<Expr> {
        let Some(values) = rest.optional(Rule::field_values) else {
            return Ok(path(self.path(first, rest.optional(Rule::name))));
        };
        let span = self.span(&first).to(self.span(&values));
        let fields = each(values, |field| {
            let mut parts = parts(field);
            Ok(FieldValue { name: self.name(parts.required()), value: self.expression(parts.required())? })
        })?;
        Ok(Expr { kind: ExprKind::Struct { name: self.name(first), fields }, span })
    }

    fn primary(&self, pair: Pair) -> Result<Expr> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::number if self.text(&pair).contains('.') => {
                ExprKind::Double(double(self.text(&pair), span)?)
            }
            Rule::number => ExprKind::Int(integer(self.text(&pair), false, span)?),
            Rule::boolean => ExprKind::Bool(pair.as_str() == "true"),
            Rule::parenthesised => {
                let mut elements = self.expressions(pair)?;
                match elements.len() {
                    0 => ExprKind::Unit,
                    1 => elements.remove(0).kind,
                    _ => ExprKind::Tuple(elements),
                }
            }
            Rule::array => ExprKind::Array(self.expressions(pair)?),
            Rule::block => ExprKind::Block(self.block(pair)?),
            Rule::negation => {
                let operand = Box::new(self.primary(parts(pair).required())?);
                ExprKind::Unary { operator: UnaryOperator::Not, operand }
            }
            Rule::returning => {
                ExprKind::Return(parts(pair).next().map(|value| self.boxed(value)).transpose()?)
            }
            Rule::conditional => self.conditional(parts(pair))?,
            Rule::matching => self.matching(parts(pair))?,
            rule => unreachable!("{rule:?} is not a primary expression"),
        };
        Ok(Expr { kind, span })
    }

    fn conditional(&self, mut parts: Parts) -> Result<ExprKind> {
        let mut branches = Vec::with_capacity(parts.remaining() / 2);
        while let Some(condition) = parts.optional(Rule::expression) {
            branches
                .push(Branch { condition: self.expression(condition)?, body: self.block(parts.required())? });
        }
        Ok(ExprKind::If { branches, otherwise: parts.next().map(|block| self.block(block)).transpose()? })
    }

    fn matching(&self, mut rest: Parts) -> Result<ExprKind> {
        let scrutinee = self.boxed(rest.required())?;
        let arms = each(rest.required(), |arm| {
            let mut parts = parts(arm);
            Ok(Arm {
                pattern: self.pattern(parts.required())?,
                body: self.action(parts.required(), parts.next())?,
            })
        })?;
        Ok(ExprKind::Match { scrutinee, arms })
    }

    fn while_loop(&self, pair: Pair) -> Result<Expr> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let (condition, body) = (self.boxed(parts.required())?, self.block(parts.required())?);
        Ok(Expr { kind: ExprKind::While { condition, body }, span })
    }

    fn expressions(&self, list: Pair) -> Result<Vec<Expr>> {
        each(list, |element| self.expression(element))
    }

    fn boxed(&self, expression: Pair) -> Result<Box<Expr>> {
        self.expression(expression).map(Box::new)
    }
}

fn path(path: Path) -> Expr {
    let span = path.owner.as_ref().map_or(path.name.span, |owner| owner.span.to(path.name.span));
    Expr { kind: ExprKind::Path(path), span }
}

fn binary_operator(symbol: &str) -> BinaryOperator {
    use BinaryOperator::*;
    [
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
        Equal,
        NotEqual,
        Less,
        LessEqual,
        Greater,
        GreaterEqual,
        And,
        Or,
    ]
    .into_iter()
    .find(|operator| operator.symbol() == symbol)
    .expect("the grammar has no other operator")
}
