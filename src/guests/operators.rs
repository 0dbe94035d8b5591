//! Operators, calls and indexing in the infix guests. Operators have C's precedence and group to the left.

use std::iter::Peekable;
use std::vec::IntoIter;

use pest::RuleType;
use pest::iterators::Pair;

use super::core::{Chain, Expr, Kind};
use super::names::{Builtin, Names};
use super::reader::{self, next, span_of};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

/// An operator, its place, and its right operand.
type Operation<'a> = (&'a str, Span, Expr);

/// A front end whose grammar has `operand (operator operand)*`, where an operand is
/// `prefix* primary (arguments | index)*`.
pub trait Infix<'a> {
    type Rule: RuleType;
    const PREFIX: Self::Rule;
    const INTEGER: Self::Rule;
    const ARGUMENTS: Self::Rule;

    /// The pairs inside one, but for punctuation.
    fn parts(pair: Pair<'a, Self::Rule>) -> impl Iterator<Item = Pair<'a, Self::Rule>>;
    fn names(&mut self) -> &mut Names<'a>;
    fn expr(&mut self, pair: Pair<'a, Self::Rule>) -> Expr;
    /// The builtin that a name surely means here.
    fn builtin(&self, name: &str) -> Option<&'static Builtin>;

    fn call(callee: Expr, arguments: Vec<Expr>) -> Kind {
        Kind::Call(Box::new(callee), arguments)
    }

    fn binary(operator: &str, span: Span, left: Expr, right: Expr) -> Expr {
        binary(operator, span, left, right)
    }

    fn recover(&mut self, built: Result<Kind, Diagnostic>) -> Kind {
        built.unwrap_or_else(|error| self.names().refuse(error))
    }

    fn exprs(&mut self, pair: Pair<'a, Self::Rule>) -> Vec<Expr> {
        Self::parts(pair).map(|part| self.expr(part)).collect()
    }

    fn operations(&mut self, pair: Pair<'a, Self::Rule>) -> Expr {
        let mut parts = Self::parts(pair);
        let (first, mut rest) = (self.operand(next(&mut parts)), Vec::new());
        while let Some(operator) = parts.next() {
            rest.push((operator.as_str(), span_of(&operator), self.operand(next(&mut parts))));
        }
        self.climb(first, &mut rest.into_iter().peekable(), 0)
    }

    fn operand(&mut self, pair: Pair<'a, Self::Rule>) -> Expr {
        let (mut parts, mut prefixes) = (Self::parts(pair).peekable(), Vec::new());
        while let Some(prefix) = parts.next_if(|part| part.as_rule() == Self::PREFIX) {
            prefixes.push((prefix.as_str(), span_of(&prefix)));
        }
        let primary = next(&mut parts);
        let (start, text) = (span_of(&primary), primary.as_str());
        let first =
            if primary.as_rule() == Self::INTEGER && prefixes.pop_if(|prefix| prefix.0 == "-").is_some() {
                self.recover(reader::integer(text, true, start).map(Kind::Int)).at(start)
            } else if let Some(builtin) = self.builtin(text)
                && let Some(arguments) = parts.next_if(|part| part.as_rule() == Self::ARGUMENTS)
            {
                let span = start.to(span_of(&arguments));
                let call = builtin.call(self.exprs(arguments), span);
                self.recover(call).at(span)
            } else {
                self.expr(primary)
            };
        let mut chain = Chain::new(first);
        for suffix in parts {
            let (span, is_call) = (span_of(&suffix), suffix.as_rule() == Self::ARGUMENTS);
            let operands = self.exprs(suffix);
            chain = chain.then(&mut self.names().variables, |subject| match is_call {
                true => Self::call(subject, operands).at(start.to(span)),
                false => Kind::Runtime("element", [subject].into_iter().chain(operands).collect()).at(span),
            });
        }
        for (operator, span) in prefixes.into_iter().rev() {
            chain = chain.then(&mut self.names().variables, |operand| match operator {
                "-" => Kind::Runtime("negate", vec![operand]).at(span),
                _ => Kind::Not(Box::new(operand)).at(span),
            });
        }
        chain.finish()
    }

    /// Takes the operations of this level and tighter ones.
    fn climb(&mut self, first: Expr, rest: &mut Peekable<IntoIter<Operation>>, level: usize) -> Expr {
        let Some(operators) = LEVELS.get(level).filter(|_| rest.peek().is_some()) else { return first };
        let first = self.climb(first, rest, level + 1);
        let mut operations = Vec::new();
        while let Some((operator, span, operand)) =
            rest.next_if(|(operator, ..)| operators.contains(operator))
        {
            operations.push((operator, span, self.climb(operand, rest, level + 1)));
        }
        if let Some(&(operator @ ("||" | "&&"), span, _)) = operations.first() {
            let operands =
                [first].into_iter().chain(operations.into_iter().map(|(.., operand)| operand)).collect();
            return if operator == "||" { Kind::Or(operands) } else { Kind::And(operands) }.at(span);
        }
        let step = |chain: Chain, (operator, span, right)| {
            chain.then(&mut self.names().variables, |left| Self::binary(operator, span, left, right))
        };
        operations.into_iter().fold(Chain::new(first), step).finish()
    }
}

pub fn binary(operator: &str, span: Span, left: Expr, right: Expr) -> Expr {
    let function = match operator {
        "!=" => return Kind::Not(Box::new(binary("==", span, left, right))).at(span),
        "==" => "equal",
        "<" => "less",
        "<=" => "less_or_equal",
        ">" => "greater",
        ">=" => "greater_or_equal",
        "+" => "add",
        "-" => "subtract",
        "*" => "multiply",
        "/" => "divide",
        _ => "remainder",
    };
    Kind::Runtime(function, vec![left, right]).at(span)
}
