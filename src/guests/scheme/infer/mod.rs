//! Hindley-Milner type inference (Damas and Milner, 1982).

mod definitions;
mod expr;
mod show;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::builtins::Basic;
use super::coverage::Match;
use super::tree::*;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Source, Span};
use crate::types::typed::{Type, TypeKind};
use crate::types::unify::{Conflict, Head, Unifier};
use show::Printer;

type Checked<T> = Result<T, Diagnostic>;

/// A type, and the unknowns in it that each use replaces with new ones.
#[derive(Clone)]
struct Scheme {
    generalised: Vec<Type>,
    ty: Type,
}

/// The type that a place needs, and what shows it.
#[derive(Clone, Copy)]
struct Expected {
    ty: Type,
    /// A place, and the words before the type in its label.
    because: Option<(Span, &'static str)>,
}

impl From<Type> for Scheme {
    fn from(ty: Type) -> Self {
        Self { generalised: Vec::new(), ty }
    }
}

impl From<Type> for Expected {
    fn from(ty: Type) -> Self {
        Self { ty, because: None }
    }
}

fn because(span: Span, words: &'static str, ty: Type) -> Expected {
    Expected { ty, because: Some((span, words)) }
}

type TypeVariables<'a> = FxHashMap<&'a str, Type>;

/// A program that has been found well typed.
pub struct Checker<'a> {
    program: &'a Program<'a>,
    unifier: Unifier,
    variables: SecondaryMap<Var, Option<Scheme>>,
    /// The type variables of the annotations around this place.
    type_variables: TypeVariables<'a>,
    top_level: Vec<Scheme>,
    pub matches: Vec<Match<'a>>,
}

pub fn program<'a>(program: &'a Program<'a>) -> Result<Checker<'a>, Diagnostics> {
    let mut checker = Checker {
        program,
        unifier: Unifier::default(),
        variables: SecondaryMap::new(),
        type_variables: TypeVariables::default(),
        top_level: Vec::new(),
        matches: Vec::new(),
    };
    checker.top_level = checker.top_level()?;
    Ok(checker)
}

impl<'a> Checker<'a> {
    /// `--emit types`: a line for each definition and each expression of the top level.
    pub fn listing(&mut self, source: &Source) -> String {
        let mut text = String::new();
        for (item, scheme) in self.program.body.iter().zip(&self.top_level) {
            match &item.defines {
                Some(definition) => text += &format!("define: {}", definition.name),
                None => {
                    text += "expr: ";
                    item.datum.write(source, &mut text);
                }
            }
            text +=
                &format!(" :: {}\n", Printer::for_listing(self.program, &mut self.unifier).scheme(scheme));
        }
        text
    }

    fn basic(&mut self, ty: Basic) -> Type {
        self.unifier.known(TypeKind::Enum(ty.name(), Vec::new()))
    }

    fn list_of(&mut self, element: Type) -> Type {
        self.unifier.known(TypeKind::Enum(Basic::List.name(), vec![element]))
    }

    fn unknowns(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.unifier.unknown()).collect()
    }

    /// A written type. Variables that neither `own` nor an enclosing annotation has are added to `own`.
    fn written(&mut self, form: &TypeForm<'a>, own: &mut TypeVariables<'a>) -> Type {
        let mut all = |this: &mut Self, forms: &[TypeForm<'a>]| -> Vec<Type> {
            forms.iter().map(|form| this.written(form, own)).collect()
        };
        let kind = match form {
            TypeForm::Omitted => return self.unifier.unknown(),
            TypeForm::Variable(name) => {
                let known = own.get(name).or(self.type_variables.get(name)).copied();
                return known.unwrap_or_else(|| *own.entry(name).or_insert(self.unifier.unknown()));
            }
            TypeForm::Named(name, arguments) => TypeKind::Enum(*name, all(self, arguments)),
            TypeForm::Tuple(parts) => TypeKind::Tuple(all(self, parts)),
            TypeForm::Function(params, result) => {
                TypeKind::Function(all(self, params), self.written(result, own))
            }
        };
        self.unifier.known(kind)
    }

    fn primitive(&mut self, id: PrimitiveId) -> Type {
        let enclosing = std::mem::take(&mut self.type_variables);
        let ty = self.written(&self.program.primitives[id].ty, &mut TypeVariables::default());
        self.type_variables = enclosing;
        ty
    }

    /// Requires the code at `span`, of type `found`, to be as expected.
    fn expect(&mut self, found: Type, span: Span, expected: Expected) -> Checked<()> {
        match self.unifier.unify(found, expected.ty, span) {
            Ok(()) => return Ok(()),
            Err(Conflict::Different) => {}
            Err(Conflict::TooLarge) => return Err(too_large(span)),
            Err(Conflict::Infinite) => {
                let error = Diagnostic::error(span, "this needs a type that contains itself");
                return Err(
                    error.help("a function that calls itself at another type needs a full annotation")
                );
            }
        }
        let origin = self.unifier.origin(expected.ty).map(|origin| (origin, "this makes it"));
        let mut printer = Printer::for_error(self.program, &mut self.unifier);
        let (wanted, found) = (printer.ty(expected.ty), printer.ty(found));
        let error = Diagnostic::error(span, format!("expected {wanted}, found {found}"))
            .label(format!("this is {found}"));
        let apart = |(other, _): &(Span, _)| other.end <= span.start || span.end <= other.start;
        Err(match origin.filter(apart).or(expected.because.filter(apart)) {
            Some((place, words)) => error.secondary(place, format!("{words} {wanted}")),
            None => error,
        })
    }
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error(span, "the type of this is too large")
}
