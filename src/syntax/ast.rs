//! The syntax tree of MiniMoonBit, both editions.
//!
//! The tree's depth is bounded by [`MAX_NESTING`](super::MAX_NESTING), so a pass may recurse over it.
//! Whatever can be long without looking nested (statements, sums, `else if` chains) is a flat list.

use crate::source::Span;

#[derive(Debug, Clone, PartialEq)]
pub struct Program {
    pub items: Vec<Item>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Let(Let),
    /// Any function but the two below.
    Function(Function),
    /// `fn main { … }`, which has no parameters.
    Main(Function),
    /// `fn init { … }`, which has no parameters.
    Init(Function),
    Struct(Struct),
    Enum(Enum),
}

/// An identifier where it is written.
#[derive(Debug, Clone, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `name`, or `Owner::name` as in `List::Nil` and `Array::make`.
#[derive(Debug, Clone, PartialEq)]
pub struct Path {
    pub owner: Option<Name>,
    pub name: Name,
}

/// `let mut pattern: annotation = value`.
#[derive(Debug, Clone, PartialEq)]
pub struct Let {
    pub mutable: bool,
    /// Only names, `_` and tuples of these. A name here always binds; it is never a variant.
    pub pattern: Pattern,
    pub annotation: Option<Type>,
    pub value: Expr,
    pub span: Span,
}

/// `fn[T] name(parameters) -> result { … }`. The parser lets any function omit any type.
#[derive(Debug, Clone, PartialEq)]
pub struct Function {
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: Block,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Parameter {
    /// May be `_`.
    pub name: Name,
    pub annotation: Option<Type>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Struct {
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub fields: Vec<Field>,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Enum {
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub variants: Vec<Variant>,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Variant {
    pub name: Name,
    pub fields: Vec<Type>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub enum TypeKind {
    /// `Int`, `Array[T]`, `T`: the built-in types are names like any other.
    Named {
        name: Name,
        arguments: Vec<Type>,
    },
    /// Two or more elements.
    Tuple(Vec<Type>),
    Function {
        parameters: Vec<Type>,
        result: Box<Type>,
    },
}

/// `{ … }`. Its value is that of its last statement, if that is an expression.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    Let(Let),
    Function(Function),
    /// `semicolon` is whether a `;` is written after it; a line break does not count.
    Expr {
        expr: Expr,
        semicolon: bool,
    },
}

/// An expression. Parentheses leave no node, but the span includes them.
#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub enum ExprKind {
    Unit,
    Bool(bool),
    /// A `-` directly before an integer literal is part of it.
    Int(i32),
    Double(f64),
    /// A variable, a function, a variant or `Array::make`.
    Path(Path),
    /// Two or more elements.
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    /// `Name::{ field: value, … }`.
    Struct {
        name: Name,
        fields: Vec<FieldValue>,
    },
    /// `-e`, `!e` or `not(e)`.
    Unary {
        operator: UnaryOperator,
        operand: Box<Expr>,
    },
    /// `first op e op e …`, grouped to the left. The operators share one precedence level,
    /// and `rest` is never empty. A comparison has exactly one.
    Binary {
        first: Box<Expr>,
        rest: Vec<Operation>,
    },
    /// Also `Array::make(n, x)` and a variant with fields.
    Call {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
    },
    Index {
        array: Box<Expr>,
        index: Box<Expr>,
    },
    Field {
        record: Box<Expr>,
        field: Name,
    },
    /// The target is an unqualified [`Path`](Self::Path), an [`Index`](Self::Index) or a [`Field`](Self::Field).
    Assign {
        target: Box<Expr>,
        value: Box<Expr>,
    },
    Block(Block),
    /// `if … else if … else …`, with one branch for each `if`.
    If {
        branches: Vec<Branch>,
        otherwise: Option<Block>,
    },
    While {
        condition: Box<Expr>,
        body: Block,
    },
    Match {
        scrutinee: Box<Expr>,
        arms: Vec<Arm>,
    },
    Return(Option<Box<Expr>>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct FieldValue {
    pub name: Name,
    pub value: Expr,
}

/// An operator and its right side.
#[derive(Debug, Clone, PartialEq)]
pub struct Operation {
    pub operator: BinaryOperator,
    pub operator_span: Span,
    pub operand: Expr,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Branch {
    pub condition: Expr,
    pub body: Block,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub enum PatternKind {
    Wildcard,
    Unit,
    Bool(bool),
    Int(i32),
    /// A bare name: a new variable, or in a `match` perhaps a variant without fields.
    Name(Name),
    /// Two or more elements.
    Tuple(Vec<Pattern>),
    /// `Cons(x, _)`, `List::Cons(x, _)` or `List::Nil`.
    Variant {
        path: Path,
        fields: Vec<Pattern>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOperator {
    Negate,
    Not,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BinaryOperator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl UnaryOperator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Not => "!",
        }
    }
}

impl BinaryOperator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Or => "||",
            Self::And => "&&",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }
}
