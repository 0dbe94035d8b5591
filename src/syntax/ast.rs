//! The syntax tree of MiniMoonBit, both editions.
//!
//! The tree's depth is bounded by [`MAX_NESTING`](super::MAX_NESTING), so a pass may recurse over it.
//! Whatever can be long without looking nested (statements, sums, `else if` chains) is a flat list.

use crate::source::Span;

#[derive(Debug, Clone, PartialEq)]
pub struct File {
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
    Broken(Broken),
}

/// What is left of text that has a syntax error. No use of these names is a further error.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Broken {
    /// The functions and values that it surely defines.
    pub defines: Vec<Name>,
    pub may_define: Vec<Name>,
}

/// `#name` or `#name(…)`, before a function.
#[derive(Debug, Clone, PartialEq)]
pub struct Attribute {
    pub name: Name,
    pub has_arguments: bool,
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
    pub attributes: Vec<Attribute>,
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: Body,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Body {
    Block(Block),
    /// `= "%name"`: an operation that the compiler supplies. Only the library has these.
    Intrinsic(Name),
    /// It has a syntax error.
    Error,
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
    Error,
}

/// `{ … }`. Its value is that of its last statement, if that is an expression.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    // These two are large, and a block may have millions of statements.
    Let(Box<Let>),
    Function(Box<Function>),
    /// `semicolon` is whether a `;` is written after it; a line break does not count.
    Expr {
        expr: Expr,
        semicolon: bool,
    },
    /// It has a syntax error.
    Broken(Broken, Span),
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
    /// Only the library has these, and it may also write an `Int` as a character.
    String(String),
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
    /// Its error has been reported.
    Error,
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
    /// Its error has been reported. It still binds these names.
    Error(Vec<Name>),
}

impl Pattern {
    /// The names in it, which it binds unless they are variants.
    pub fn names(&self) -> Vec<&Name> {
        match &self.kind {
            PatternKind::Name(name) => vec![name],
            PatternKind::Tuple(parts) | PatternKind::Variant { fields: parts, .. } => {
                parts.iter().flat_map(Pattern::names).collect()
            }
            PatternKind::Error(names) => names.iter().collect(),
            PatternKind::Wildcard | PatternKind::Unit | PatternKind::Bool(_) | PatternKind::Int(_) => {
                Vec::new()
            }
        }
    }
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
