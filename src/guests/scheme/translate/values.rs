//! Literals, builtins and constructors, as calls of the runtime.

use super::*;
use crate::guests::scheme::tree::{Action, Literal};

/// A list of up to this many elements is built in place, and a longer one from an array.
const SHORT_LIST: usize = 4;

pub fn list(elements: Vec<Expr>, span: Span) -> Expr {
    if elements.len() > SHORT_LIST {
        return runtime("list", [Kind::Array(elements).at(span)], span);
    }
    elements.into_iter().rfold(runtime("null", [], span), |rest, first| runtime("cons", [first, rest], span))
}

pub fn int(number: usize, span: Span) -> Expr {
    Kind::Int(number as i32).at(span)
}

fn text(text: impl Into<String>, span: Span) -> Expr {
    Kind::Text(text.into()).at(span)
}

fn constant(value: Expr) -> Expr {
    let span = value.span;
    Kind::Constant(Box::new(value)).at(span)
}

fn integer(digits: &str, span: Span) -> Expr {
    match digits.parse() {
        Ok(small) => Kind::Int(small).at(span),
        Err(_) => constant(runtime("integer_of_digits", [text(digits.trim_start_matches('+'), span)], span)),
    }
}

impl<'a> Translator<'a> {
    pub(super) fn literal(&mut self, literal: &'a Literal, span: Span) -> Expr {
        match literal {
            Literal::Bool(truth) => Kind::Bool(*truth).at(span),
            Literal::Integer(digits) => integer(digits, span),
            Literal::Fraction(above, below) => {
                constant(runtime("number_divide", [integer(above, span), integer(below, span)], span))
            }
            Literal::Float(number) => Kind::Float(*number).at(span),
            Literal::Char(character) => runtime("character", [int(*character as usize, span)], span),
            Literal::String(content) => self.interned("literal_string", content, span),
        }
    }

    pub(super) fn interned(&mut self, maker: &'static str, content: &'a str, span: Span) -> Expr {
        let next = self.texts.len() as i32;
        let number = *self.texts.entry(content).or_insert(next);
        constant(runtime(maker, [text(content, span), Kind::Int(number).at(span)], span))
    }

    pub(super) fn primitive_value(&mut self, id: PrimitiveId, span: Span) -> Expr {
        let params: Vec<_> =
            (0..self.program.primitives[id].arity()).map(|_| self.variables.add("argument", span)).collect();
        let value =
            self.primitive(id, params.iter().map(|&param| Kind::Variable(param).at(span)).collect(), span);
        match self.program.primitives[id].action {
            Action::Null => value,
            _ if params.is_empty() => constant(value),
            _ => Kind::Lambda(params, Box::new(value)).at(span),
        }
    }

    pub(super) fn primitive(&mut self, id: PrimitiveId, mut arguments: Vec<Expr>, span: Span) -> Expr {
        let primitive = &self.program.primitives[id];
        match primitive.action {
            Action::Runtime(name) => runtime(name, arguments, span),
            Action::Cons => runtime("cons", arguments, span),
            Action::Null => runtime("null", [], span),
            Action::Record => runtime("tuple", [Kind::Array(arguments).at(span)], span),
            Action::Variant => {
                let (tag, name) =
                    (int(id.as_u32() as usize, span), self.interned("symbol", &primitive.name, span));
                runtime("variant", [tag, name, Kind::Array(arguments).at(span)], span)
            }
            Action::Field(position) => {
                arguments.push(int(position, span));
                runtime("part", arguments, span)
            }
            Action::Class(holds) => {
                arguments.push(self.table(id, || edges(holds), span));
                runtime("is_in_class", arguments, span)
            }
            Action::Case(change) => {
                arguments.push(self.table(id, || changes(change), span));
                runtime("change_case", arguments, span)
            }
        }
    }

    /// A string that is made once, and only for a program that uses it.
    fn table(&mut self, id: PrimitiveId, content: impl FnOnce() -> String, span: Span) -> Expr {
        let var = *self.tables.entry(id).or_insert_with(|| {
            let var = self.variables.add("table", span);
            self.prologue.push(assign(var, runtime("string", [text(content(), span)], span)));
            var
        });
        Kind::Variable(var).at(span)
    }
}

/// No character past this has a case or is a letter.
const LAST_LETTER: char = '\u{3FFFF}';

/// The characters at which a property starts or stops holding.
fn edges(holds: fn(char) -> bool) -> String {
    let mut held = false;
    ('\0'..=LAST_LETTER).filter(|&character| std::mem::replace(&mut held, holds(character)) != held).collect()
}

/// The characters that change, then what they change to.
fn changes(change: fn(char) -> char) -> String {
    let changing: String = ('\0'..=LAST_LETTER).filter(|&character| change(character) != character).collect();
    changing.chars().chain(changing.chars().map(change)).collect()
}
