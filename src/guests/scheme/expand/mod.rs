//! Data to a tree: recognises the special forms, and resolves every name.

mod body;
mod expr;
mod pattern;
mod types;

use std::borrow::Cow;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::builtins;
use super::tree::*;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::guests::core::Variables;
use crate::source::Span;

type Expanded<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
enum Meaning {
    Variable(Var),
    Primitive(PrimitiveId),
}

#[derive(Default)]
struct Expander<'a> {
    program: Program<'a>,
    variables: Variables,
    names: FxHashMap<Cow<'a, str>, Meaning>,
    /// Each variable's name in scope, and what it hides.
    scope: Vec<(&'a str, Option<Meaning>)>,
    type_names: FxHashMap<&'a str, TypeName>,
    /// For each body around this place, the definitions that its current item has mentioned.
    needs: Vec<Vec<usize>>,
    /// For a definition: how deep its body is, and its position there.
    homes: SecondaryMap<Var, Option<(usize, usize)>>,
    /// The innermost definition around this place, and around each variable's binding.
    definition: Option<Var>,
    parents: SecondaryMap<Var, Option<Var>>,
    /// The definitions that mention each variable.
    users: SecondaryMap<Var, Vec<Var>>,
}

/// `signatures` holds the type of each builtin function, as data.
pub fn program<'a>(
    data: &'a [Datum<'a>],
    signatures: &'a [Datum<'a>],
) -> Result<(Program<'a>, Variables), Diagnostics> {
    let mut expander = Expander::default();
    expander.declare_builtins(signatures)?;
    let forms = expander.splice(data);
    let (declarations, forms): (Vec<_>, Vec<_>) = forms
        .into_iter()
        .partition(|datum| matches!(datum.form(), Some(("define-sum" | "define-record", _))));
    let taken = expander.declare_types(&declarations)?;
    expander.program.body = expander.top_level(&forms, taken)?;
    expander.find_stateful();
    Ok((expander.program, expander.variables))
}

/// The names that one form has bound so far, each of which it may bind only once.
type Taken = FxHashMap<String, Span>;

fn take(taken: &mut Taken, name: &str, span: Span) -> Expanded<()> {
    taken.insert(name.to_owned(), span).map_or(Ok(()), |first| {
        Err(Diagnostic::error(span, format!("`{name}` is defined twice"))
            .label("again here")
            .secondary(first, "first here"))
    })
}

fn name_of<'a>(datum: &Datum<'a>) -> Expanded<&'a str> {
    datum.symbol().ok_or_else(|| Diagnostic::error(datum.span, "expected a name"))
}

fn malformed(span: Span, what: &str, shape: &str) -> Diagnostic {
    Diagnostic::error(span, format!("this {what} is malformed")).help(format!("write it as `{shape}`"))
}

impl<'a> Expander<'a> {
    /// Runs `expand`, then forgets the names that it bound.
    fn scoped<T>(&mut self, expand: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let result = expand(self);
        for (name, hidden) in self.scope.drain(outer..).rev() {
            match hidden {
                Some(meaning) => self.names.insert(name.into(), meaning),
                None => self.names.remove(name),
            };
        }
        result
    }

    fn new_variable(&mut self, name: &str, span: Span) -> Var {
        let var = self.variables.add(name, span);
        self.parents[var] = self.definition;
        var
    }

    fn bind(&mut self, name: &'a str, var: Var) {
        self.scope.push((name, self.names.insert(name.into(), Meaning::Variable(var))));
    }

    fn add_primitive(&mut self, name: String, ty: TypeForm<'a>, action: Action) {
        let id = self.program.primitives.push(Primitive { name: name.clone(), ty, action });
        self.names.insert(name.into(), Meaning::Primitive(id));
    }

    fn look_up(&mut self, name: &str, span: Span) -> Expanded<Meaning> {
        let meaning = *self.names.get(name).ok_or_else(|| self.unknown(name, span))?;
        if let Meaning::Variable(var) = meaning {
            self.mention(var);
        }
        Ok(meaning)
    }

    fn mention(&mut self, var: Var) {
        if let Some((depth, position)) = self.homes[var] {
            self.needs[depth].push(position);
            self.users[var].extend(self.definition);
        }
    }

    fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        if let Some(usage) = expr::usage(name) {
            let error = Diagnostic::error(span, format!("`{name}` is a special form, not a value"));
            return error.help(format!("write it as `{usage}`"));
        }
        let error = Diagnostic::error(span, format!("unknown name `{name}`")).label("not defined here");
        let qualified =
            self.names.keys().filter(|known| known.rsplit_once('.').is_some_and(|parts| parts.1 == name));
        match (qualified.min(), builtins::advice(name)) {
            (Some(qualified), _) => error.help(format!("did you mean `{qualified}`?")),
            (None, Some(advice)) => error.help(advice),
            (None, None) => error
                .suggest(name, self.names.keys().map(|name| &**name).chain(expr::FORMS.map(|form| form.0))),
        }
    }

    /// A definition is stateful if it binds an assigned variable, or holds or mentions a stateful one.
    fn find_stateful(&mut self) {
        let mut pending: Vec<_> = self.program.assigned.iter().filter_map(|var| self.parents[var]).collect();
        while let Some(definition) = pending.pop() {
            if self.program.stateful.insert(definition) {
                pending.extend(self.users[definition].iter().chain(&self.parents[definition]));
            }
        }
    }
}

/// Every result, or the errors among them.
fn all<T>(results: impl Iterator<Item = Expanded<T>>) -> Result<Vec<T>, Diagnostics> {
    let mut values = Vec::new();
    let errors = results.filter_map(|result| result.map(|value| values.push(value)).err());
    let errors: Diagnostics = errors.take(crate::guests::MAX_ERRORS).collect();
    if errors.is_empty() { Ok(values) } else { Err(errors) }
}
