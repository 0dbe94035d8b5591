//! Unary and binary operators.

use super::deferred::Question;
use super::*;
use crate::syntax::ast::BinaryOperator as Operator;

/// An operand of arithmetic or of a comparison.
pub struct Operand {
    symbol: &'static str,
    compares: bool,
    pub span: Span,
}

enum Family {
    Logic,
    Comparison(Comparison),
    Arithmetic(Arithmetic),
}

fn family(operator: Operator) -> Family {
    match operator {
        Operator::And | Operator::Or => Family::Logic,
        Operator::Equal => Family::Comparison(Comparison::Equal),
        Operator::NotEqual => Family::Comparison(Comparison::NotEqual),
        Operator::Less => Family::Comparison(Comparison::Less),
        Operator::LessEqual => Family::Comparison(Comparison::LessOrEqual),
        Operator::Greater => Family::Comparison(Comparison::Greater),
        Operator::GreaterEqual => Family::Comparison(Comparison::GreaterOrEqual),
        Operator::Add => Family::Arithmetic(Arithmetic::Add),
        Operator::Subtract => Family::Arithmetic(Arithmetic::Subtract),
        Operator::Multiply => Family::Arithmetic(Arithmetic::Multiply),
        Operator::Divide => Family::Arithmetic(Arithmetic::Divide),
        Operator::Remainder => Family::Arithmetic(Arithmetic::Remainder),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn unary(
        &mut self,
        operator: ast::UnaryOperator,
        operand: &'a ast::Expr,
        span: Span,
    ) -> ExprId {
        let symbol = operator.symbol();
        match operator {
            ast::UnaryOperator::Not => {
                let operand = self.check(operand, Reason::Operand(symbol).wants(Type::BOOL));
                self.add(ExprKind::Not(operand), Type::BOOL, span)
            }
            ast::UnaryOperator::Negate => {
                let operand = self.operand(operand, symbol, false);
                self.add(ExprKind::Negate(operand), self.type_of(operand), span)
            }
        }
    }

    pub(super) fn binary(&mut self, first: &'a ast::Expr, rest: &'a [ast::Operation], span: Span) -> ExprId {
        let ast::Operation { operator, operand: second, .. } = &rest[0];
        let symbol = operator.symbol();
        let (kind, ty) = match family(*operator) {
            Family::Logic => {
                let operands = std::iter::once(first).chain(rest.iter().map(|operation| &operation.operand));
                let operands =
                    operands.map(|operand| self.check(operand, Reason::Operand(symbol).wants(Type::BOOL)));
                let operands = operands.collect();
                (
                    if *operator == Operator::And { ExprKind::And(operands) } else { ExprKind::Or(operands) },
                    Type::BOOL,
                )
            }
            Family::Comparison(comparison) => {
                let left = self.operand(first, symbol, true);
                let right =
                    self.check(second, Reason::OtherSide(symbol, first.span).wants(self.type_of(left)));
                (ExprKind::Compare(comparison, left, right), Type::BOOL)
            }
            Family::Arithmetic(_) => {
                let first = self.operand(first, symbol, false);
                let (terms, ty) = self.terms(first, rest);
                (ExprKind::Arithmetic(first, terms), ty)
            }
        };
        self.add(kind, ty, span)
    }

    /// The terms after the first, and the type of them all.
    fn terms(&mut self, first: ExprId, rest: &'a [ast::Operation]) -> (Vec<Term>, Type) {
        let (mut ty, mut left) = (self.type_of(first), self.span_of(first));
        let mut terms = Vec::with_capacity(rest.len());
        for ast::Operation { operator, operator_span, operand } in rest {
            let symbol = operator.symbol();
            let Family::Arithmetic(operator) = family(*operator) else {
                unreachable!("the operators of a chain have one precedence")
            };
            let mut expected = Reason::OtherSide(symbol, left).wants(ty);
            let operand = self.check_alike(operand, &mut expected);
            ty = expected.ty;
            terms.push(Term { operator, span: *operator_span, operand });
            left = left.to(self.span_of(operand));
        }
        (terms, ty)
    }

    fn operand(&mut self, syntax: &'a ast::Expr, symbol: &'static str, compares: bool) -> ExprId {
        let (operand, span) = (self.infer(syntax), syntax.span);
        let suits = self.ask(self.type_of(operand), Question::Operand(Operand { symbol, compares, span }));
        self.conform(suits.map(|()| operand), span, None)
    }

    pub(super) fn check_operand(&mut self, ty: Type, kind: TypeKind, operand: Operand) -> Checked<()> {
        let Operand { symbol, compares, span } = operand;
        if matches!(kind, TypeKind::Int | TypeKind::Double) || (compares && kind == TypeKind::Bool) {
            return Ok(());
        }
        let allowed = if compares { "Int, Double or Bool" } else { "Int or Double" };
        let message = format!("`{symbol}` needs {allowed}, not {}", self.show(ty));
        let error = self.wrong_type(ty, span, message);
        self.fail(match kind {
            TypeKind::Param(_) => error.help(format!(
                "a type parameter stands for any type; pass in a function that does the `{symbol}`"
            )),
            TypeKind::Function(..) => error.help("this is a function; call it with `(…)`"),
            TypeKind::Enum(..) if compares => error.help("tell variants apart with `match`"),
            TypeKind::Tuple(_) | TypeKind::Struct(..) | TypeKind::Array(_) if compares => {
                error.help("compare the parts one by one")
            }
            _ => error,
        })
    }
}
