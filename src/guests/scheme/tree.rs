//! A program with its names resolved, and its many forms reduced to a few.

use cranelift_entity::{EntitySet, PrimaryMap, entity_impl};

pub use super::reader::{Datum, Literal};
pub use crate::guests::core::Var;
use crate::source::Span;
pub use crate::types::typed::EnumId as TypeName;

#[derive(Default)]
pub struct Program<'a> {
    pub body: Vec<Item<'a>>,
    /// The variables that some `set!` changes.
    pub assigned: EntitySet<Var>,
    /// The definitions that may make such a variable when they are evaluated or called.
    pub stateful: EntitySet<Var>,
    pub primitives: PrimaryMap<PrimitiveId, Primitive<'a>>,
    /// Each type's name, and how many parameters it has.
    pub types: PrimaryMap<TypeName, (&'a str, usize)>,
}

/// One form of a body, whose definitions all see each other.
pub struct Item<'a> {
    pub defines: Option<Definition<'a>>,
    pub value: Expr<'a>,
    /// The positions of the body's definitions that it mentions.
    pub needs: Vec<usize>,
    pub datum: &'a Datum<'a>,
}

pub struct Definition<'a> {
    pub var: Var,
    pub name: &'a str,
    pub span: Span,
    pub annotation: Option<Annotation<'a>>,
}

pub struct Expr<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

pub enum Form<'a> {
    Unit,
    Literal(Literal<'a>),
    Symbol(&'a str),
    /// Quoted data: literals, symbols and lists of them.
    Quoted(Box<Expr<'a>>),
    Variable(Var),
    Primitive(PrimitiveId),
    List(Vec<Expr<'a>>),
    Tuple(Vec<Expr<'a>>),
    /// Without parameters it takes Unit, which a call without arguments gives.
    Lambda(Vec<Var>, Box<Expr<'a>>),
    Annotated(Annotation<'a>, Box<Expr<'a>>),
    Call(Box<Expr<'a>>, Vec<Expr<'a>>),
    /// `if` and `cond`. If no test holds and there is no `else`, there is no value.
    If(Vec<(Expr<'a>, Expr<'a>)>, Option<Box<Expr<'a>>>),
    And(Vec<Expr<'a>>),
    Or(Vec<Expr<'a>>),
    Set(Var, Box<Expr<'a>>),
    Begin(Vec<Expr<'a>>),
    /// Inner definitions, and every kind of `let`. The last item is an expression.
    Body(Vec<Item<'a>>),
    Match(Box<Expr<'a>>, Vec<(Pattern<'a>, Expr<'a>)>),
}

pub struct Pattern<'a> {
    pub kind: PatternKind<'a>,
    pub span: Span,
}

pub enum PatternKind<'a> {
    Bind(Var),
    /// A literal or quoted data.
    Equal(Expr<'a>),
    List(Vec<Pattern<'a>>),
    Tuple(Vec<Pattern<'a>>),
    Constructor(PrimitiveId, Vec<Pattern<'a>>),
    /// `_` is `(and)`.
    And(Vec<Pattern<'a>>),
    /// The patterns in these two bind nothing.
    Or(Vec<Pattern<'a>>),
    Not(Box<Pattern<'a>>),
    Satisfies(Expr<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PrimitiveId(u32);
entity_impl!(PrimitiveId);

/// A builtin, a constructor, or the reader of a record's field.
pub struct Primitive<'a> {
    pub name: String,
    pub ty: TypeForm<'a>,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    Runtime(&'static str),
    /// Tests a character for a property of Unicode's.
    Class(fn(char) -> bool),
    /// Changes a character's case.
    Case(fn(char) -> char),
    Cons,
    Null,
    Variant,
    Record,
    Field(usize),
}

#[derive(Clone)]
pub struct Annotation<'a> {
    pub ty: TypeForm<'a>,
    pub span: Span,
}

/// A type as it is written.
#[derive(Clone)]
pub enum TypeForm<'a> {
    /// A part that an annotation leaves to be inferred.
    Omitted,
    Variable(&'a str),
    Named(TypeName, Vec<TypeForm<'a>>),
    Tuple(Vec<TypeForm<'a>>),
    Function(Vec<TypeForm<'a>>, Box<TypeForm<'a>>),
}

impl<'a> Form<'a> {
    pub fn at(self, span: Span) -> Expr<'a> {
        Expr { form: self, span }
    }
}

impl Primitive<'_> {
    /// How many arguments it takes, which is 0 if it is no function.
    pub fn arity(&self) -> usize {
        if let TypeForm::Function(params, _) = &self.ty { params.len() } else { 0 }
    }
}

impl<'a> TypeForm<'a> {
    /// Calls `visit` on the type and on every part of it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Omitted | Self::Variable(_) => {}
            Self::Named(_, parts) | Self::Tuple(parts) => parts.iter().for_each(|part| part.walk(visit)),
            Self::Function(params, result) => {
                params.iter().chain([&**result]).for_each(|part| part.walk(visit))
            }
        }
    }
}
