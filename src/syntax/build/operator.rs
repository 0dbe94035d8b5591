//! Gives binary operators their precedence, by precedence climbing (Richards and Whitby-Strevens,
//! "BCPL: The Language and its Compiler", 1979). Operators of one level make one flat chain:
//!
//! ```text
//! a * b + c - d   =>   Binary(Binary(a, [* b]), [+ c, - d])
//! ```

use std::iter::Peekable;
use std::vec::IntoIter;

use super::Builder;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::BinaryOperator::{self, *};
use crate::syntax::ast::{Expr, ExprKind, Operation};
use crate::syntax::grammar::{Pair, parts};

const COMPARISONS: &[BinaryOperator] = &[Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual];

/// From the loosest to the tightest.
const LEVELS: &[&[BinaryOperator]] =
    &[&[Or], &[And], COMPARISONS, &[Add, Subtract], &[Multiply, Divide, Remainder]];

impl Builder<'_> {
    pub(super) fn expression(&mut self, pair: Pair) -> Expr {
        let mut parts = parts(pair);
        let (first, mut rest) = (self.operand(&mut parts), Vec::new());
        while let Some(symbol) = parts.next() {
            let operator = LEVELS.iter().copied().flatten().find(|known| known.symbol() == symbol.as_str());
            rest.push(Operation {
                operator: *operator.expect("the grammar has no other operator"),
                operator_span: self.span(&symbol),
                operand: self.operand(&mut parts),
            });
        }
        self.climb(first, &mut rest.into_iter().peekable(), LEVELS)
    }

    /// Takes the operations of these levels.
    fn climb(
        &mut self,
        first: Expr,
        operations: &mut Peekable<IntoIter<Operation>>,
        levels: &[&[BinaryOperator]],
    ) -> Expr {
        let (Some((&level, tighter)), Some(_)) = (levels.split_first(), operations.peek()) else {
            return first;
        };
        let (first, mut rest) = (self.climb(first, operations, tighter), Vec::new());
        while let Some(operation) = operations.next_if(|operation| level.contains(&operation.operator)) {
            rest.push(Operation { operand: self.climb(operation.operand, operations, tighter), ..operation });
        }
        let Some(last) = rest.last() else { return first };
        let span = first.span.to(last.operand.span);
        if let [earlier, later, ..] = &rest[..]
            && level == COMPARISONS
        {
            let error = Diagnostic::error(later.operator_span, "comparisons cannot be chained")
                .label("the second comparison")
                .secondary(earlier.operator_span, "the first")
                .help("join two comparisons with `&&`, or put one in parentheses");
            return self.recover(Err(error), span);
        }
        rest.shrink_to_fit();
        Expr { kind: ExprKind::Binary { first: Box::new(first), rest }, span }
    }
}
