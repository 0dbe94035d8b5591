//! Types in the notation of the specification, with variables named in order of appearance.

use super::*;

pub struct Printer<'a> {
    program: &'a Program<'a>,
    unifier: &'a mut Unifier,
    /// The number of each unknown that has appeared.
    numbers: FxHashMap<Type, usize>,
    /// Past this many bytes the rest of a type is `…`, for its text may be exponentially long.
    longest: usize,
    /// The notation does not tell a function of two parameters from one that gives a function,
    /// but an error must.
    result: Place,
}

/// Where a type stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Alone,
    Parameter,
    Argument,
}

impl<'a> Printer<'a> {
    pub fn for_listing(program: &'a Program<'a>, unifier: &'a mut Unifier) -> Self {
        Self { program, unifier, numbers: FxHashMap::default(), longest: 2000, result: Place::Alone }
    }

    pub fn for_error(program: &'a Program<'a>, unifier: &'a mut Unifier) -> Self {
        Self { longest: 160, result: Place::Parameter, ..Self::for_listing(program, unifier) }
    }

    pub fn ty(&mut self, ty: Type) -> String {
        let mut text = String::new();
        self.write(ty, Place::Alone, &mut text);
        text
    }

    pub(super) fn scheme(&mut self, scheme: &Scheme) -> String {
        let ty = self.ty(scheme.ty);
        let mut numbers: Vec<_> =
            scheme.generalised.iter().filter_map(|unknown| self.numbers.get(unknown)).collect();
        numbers.sort_unstable();
        let names: Vec<_> = numbers.into_iter().map(|&number| variable_name(number)).collect();
        if names.is_empty() { ty } else { format!("forall {} => {ty}", names.join(".")) }
    }

    fn write(&mut self, ty: Type, place: Place, text: &mut String) {
        match self.unifier.head(ty).known() {
            Some(TypeKind::Enum(name, arguments)) => {
                let bracketed = !arguments.is_empty() && place == Place::Argument;
                text.push_str(if bracketed { "(" } else { "" });
                text.push_str(self.program.types[name].0);
                text.push_str(if arguments.is_empty() { "" } else { " " });
                self.list(&arguments, " ", Place::Argument, text);
                text.push_str(if bracketed { ")" } else { "" });
            }
            Some(TypeKind::Tuple(parts)) => {
                text.push('(');
                self.list(&parts, ", ", Place::Alone, text);
                text.push(')');
            }
            Some(TypeKind::Function(params, result)) => {
                text.push_str(if place > Place::Alone { "(" } else { "" });
                self.list(&params, " -> ", Place::Parameter, text);
                text.push_str(" -> ");
                self.list(&[result], "", self.result, text);
                text.push_str(if place > Place::Alone { ")" } else { "" });
            }
            _ => {
                let next = self.numbers.len();
                text.push_str(&variable_name(
                    *self.numbers.entry(self.unifier.representative(ty)).or_insert(next),
                ));
            }
        }
    }

    fn list(&mut self, types: &[Type], separator: &str, place: Place, text: &mut String) {
        for (position, &ty) in types.iter().enumerate() {
            text.push_str(if position == 0 { "" } else { separator });
            if text.len() > self.longest {
                return text.push('…');
            }
            self.write(ty, place, text);
        }
    }
}

/// `a` to `z`, then `aa`, `ab` and so on.
fn variable_name(number: usize) -> String {
    let letter = char::from(b'a' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{}{letter}", variable_name(number / 26 - 1)) }
}
