//! Requires two types to be equal, and if they are not, says where each came from.

use super::*;
use crate::types::unify::{Conflict, MAX_TYPE_DEPTH};

/// The type that a place in the program needs.
#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Type,
    pub reason: Reason,
    /// The larger type that the reason asks for, if this is a part of one.
    whole: Option<Type>,
}

/// Why a type is needed, with the place that shows it.
#[derive(Clone, Copy)]
pub enum Reason {
    Annotation(Span),
    /// A function's result: its annotation, or else its name.
    Result(Span),
    /// The name of a top-level function that has no `->`.
    NoResult(Span),
    /// The name of `main` or `init`.
    Entry(Span),
    /// The parameter, if its declaration is known, or else the function.
    Argument(Span),
    Field(Span),
    Assigned(Span),
    FirstElement(Span),
    EarlierBranch(Span),
    EarlierArm(Span),
    /// The value that a pattern takes apart.
    Matched(Span),
    NoElse,
    LoopBody,
    Condition,
    Index,
    Length,
    Operand(&'static str),
    /// The left side of an operator.
    OtherSide(&'static str, Span),
}

impl Expected {
    /// What is expected of a part of the value, such as an element.
    pub fn part(self, ty: Type) -> Expected {
        Expected { ty, whole: self.whole.or(Some(self.ty)), ..self }
    }
}

impl Reason {
    /// Whether the type comes from other code, which may itself be what is wrong.
    pub fn is_inferred(self) -> bool {
        use Reason::*;
        matches!(
            self,
            NoResult(_)
                | FirstElement(_)
                | EarlierBranch(_)
                | EarlierArm(_)
                | Matched(_)
                | NoElse
                | OtherSide(..)
        )
    }

    pub fn wants(self, ty: Type) -> Expected {
        Expected { ty, reason: self, whole: None }
    }

    /// The error's first line, and the place that explains the `whole` type with its label.
    fn explain(self, wanted: &str, whole: &str, found: &str) -> (String, Option<(Span, String)>) {
        let plain = format!("expected {wanted}, found {found}");
        let because = |span, label: &str| Some((span, format!("{label} {whole}")));
        match self {
            Self::Annotation(span) => (plain, because(span, "this asks for")),
            Self::Result(span) => (plain, because(span, "the function returns")),
            Self::NoResult(span) => (plain, because(span, "without `->`, this function returns")),
            Self::Entry(span) => (plain, because(span, "this function returns")),
            Self::Argument(span) => (plain, because(span, "this takes")),
            Self::Field(span) => (plain, because(span, "this holds")),
            Self::Assigned(span) => {
                (format!("cannot assign {found} in place of {wanted}"), because(span, "this holds"))
            }
            Self::FirstElement(span) => {
                ("the elements of an array need the same type".into(), because(span, "this is"))
            }
            Self::EarlierBranch(span) => {
                ("the branches of `if` need the same type".into(), because(span, "this is"))
            }
            Self::EarlierArm(span) => {
                ("the arms of `match` need the same type".into(), because(span, "this is"))
            }
            Self::Matched(span) => {
                (format!("this pattern cannot match {wanted}"), because(span, "this gives"))
            }
            Self::NoElse => ("an `if` without `else` cannot give a value".into(), None),
            Self::LoopBody => ("the body of a loop cannot give a value".into(), None),
            Self::Condition => (format!("a condition must be Bool, not {found}"), None),
            Self::Index => (format!("an index must be Int, not {found}"), None),
            Self::Length => (format!("an array's length must be Int, not {found}"), None),
            Self::Operand(symbol) => (format!("`{symbol}` needs {wanted}, not {found}"), None),
            Self::OtherSide(symbol, span) => {
                (format!("`{symbol}` needs both sides to have the same type"), because(span, "this is"))
            }
        }
    }
}

impl Checker<'_> {
    /// Requires the code at `span`, of type `found`, to be as expected.
    pub(super) fn expect(&mut self, found: Type, span: Span, expected: Expected) -> Checked<()> {
        let result = self.equate(found, span, expected);
        self.answer_woken_questions();
        result
    }

    /// Lets the expected type settle what it can of a result before the operands are checked, so that
    /// it reaches them too. A conflict is left for [`Self::expect`] to report afterwards.
    pub(super) fn anticipate(&mut self, result: Type, expected: Option<Expected>, span: Span) {
        match expected {
            Some(expected) if !self.unifier.is_unknown(expected.ty) && !expected.reason.is_inferred() => {
                _ = self.unifier.unify(result, expected.ty, span);
            }
            _ => {}
        }
    }

    /// [`Self::expect`], but leaves waiting the questions that it makes answerable.
    pub(super) fn equate(&mut self, found: Type, span: Span, expected: Expected) -> Checked<()> {
        let error = match self.unifier.unify(found, expected.ty, span) {
            Ok(()) => return Ok(()),
            Err(Conflict::TooLarge) => return Err(self.too_large(span)),
            Err(Conflict::Infinite) => Diagnostic::error(span, "this needs a type that contains itself")
                .label("its type would never end")
                .help("only a struct or an enum can be recursive"),
            Err(Conflict::Different) => self.mismatch(found, span, expected),
        };
        if let (Reason::NoResult(_), Some(Item::Function(function))) = (expected.reason, self.item) {
            self.doubt_result(function);
        }
        self.fail(error)
    }

    /// The function gives a value but lacks its `->`, so a caller that uses the value is not wrong.
    fn doubt_result(&mut self, function: FunctionId) {
        if let Some(TypeKind::Function(params, _)) = self.kind_of(self.signatures[function]) {
            let result = self.unifier.broken();
            self.signatures[function] = self.unifier.known(TypeKind::Function(params, result));
        }
    }

    pub(super) fn too_large(&mut self, span: Span) -> Reported {
        let error = Diagnostic::error(span, "the type of this is too large");
        self.report(error.note(if self.unifier.is_exhausted() {
            "the program uses very wide types very often".to_owned()
        } else {
            format!("a type may nest {MAX_TYPE_DEPTH} deep")
        }));
        self.gave_up = true;
        Reported
    }

    fn mismatch(&mut self, found: Type, span: Span, expected: Expected) -> Diagnostic {
        let (wanted_text, found_text) = (self.show(expected.ty), self.show(found));
        let whole_text = self.show(expected.whole.unwrap_or(expected.ty));
        let (message, cause) = expected.reason.explain(&wanted_text, &whole_text, &found_text);
        let mut error = Diagnostic::error(span, message).label(format!("this is {found_text}"));
        let mut shown = vec![span];
        if let Some((span, label)) = cause {
            error = error.secondary(span, label);
            shown.push(span);
        }
        for ty in [expected.ty, found] {
            error = self.with_origin(error, ty, &shown);
        }
        match self.advice(found, span, expected) {
            Some(help) => error.help(help),
            None => error,
        }
    }

    /// An error about the type of the code at `span`.
    pub(super) fn wrong_type(&mut self, ty: Type, span: Span, message: String) -> Diagnostic {
        let error = Diagnostic::error(span, message).label(format!("this is {}", self.show(ty)));
        self.with_origin(error, ty, &[span])
    }

    /// Adds the use that settled an inferred type, unless it overlaps a place already shown.
    fn with_origin(&mut self, error: Diagnostic, ty: Type, shown: &[Span]) -> Diagnostic {
        let apart = |origin: &Span| !shown.iter().any(|span| span.overlaps(*origin));
        match self.unifier.origin(ty).filter(apart) {
            Some(origin) => error.secondary(origin, format!("{} was inferred from this", self.show(ty))),
            None => error,
        }
    }

    fn advice(&mut self, found: Type, span: Span, expected: Expected) -> Option<String> {
        use TypeKind::*;
        let last = self.program.exprs.values().next_back().filter(|expr| expr.span.end == span.end);
        let literal = last
            .filter(|expr| expr.span == span)
            .and_then(|expr| if let ExprKind::Int(value) = expr.kind { Some(value) } else { None });
        let ends_in_statement = last.is_some_and(|expr| matches!(expr.kind, ExprKind::Block(_, None)));
        let help = match (expected.reason, self.kind_of(expected.ty)?, self.kind_of(found)?) {
            (Reason::Matched(_), ..) => return None,
            (_, Double, Int) if literal.is_some() => {
                return literal.map(|value| format!("write `{value}.0`"));
            }
            (Reason::OtherSide(..), Int | Double, Int | Double) => {
                "convert one side with `float_of_int` or `int_of_float`"
            }
            (_, Double, Int) => "convert it with `float_of_int`",
            (_, Int, Double) => "convert it with `int_of_float`",
            (_, Bool, Int) => "compare it, as in `n != 0`",
            (_, Int, Bool) => "convert it with `if b { 1 } else { 0 }`",
            (Reason::NoElse, ..) => "add an `else`, or drop the value with a `;` after it",
            (Reason::NoResult(_), ..) => {
                return Some(format!("add `-> {}` after the parameters", self.show(found)));
            }
            (_, wanted, Function(_, result)) if self.kind_of(result).as_ref() == Some(&wanted) => {
                "this is a function; call it with `(…)`"
            }
            (Reason::Entry(_) | Reason::LoopBody | Reason::Result(_), Unit, _) => {
                "to drop the value, write `let _ = …;`"
            }
            (_, _, Unit) if ends_in_statement => "end the block with the value that it should give",
            (_, Param(_), _) | (_, _, Param(_)) => {
                "a type parameter stands for any type, so only itself fits it"
            }
            _ => return None,
        };
        Some(help.to_owned())
    }
}
