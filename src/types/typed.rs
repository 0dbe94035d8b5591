//! The typed tree: a checked program, with every name an index and every expression typed.
//!
//! Depth follows the nesting of the source alone. Statements, the terms of a sum and the links
//! of an `else if` chain are lists.

use cranelift_entity::{PrimaryMap, entity_impl};

pub use super::builtin::Builtin;
pub use super::intrinsic::Intrinsic;
pub use super::table::{Type, TypeKind, TypeTable};
use crate::source::Span;

macro_rules! indices {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        entity_impl!($name);
    )*};
}

indices!(StructId, EnumId, FunctionId, GlobalId, ExternId, LocalId, ExprId, PatternId);

#[derive(Debug, Default)]
pub struct Program {
    pub types: TypeTable,
    pub structs: PrimaryMap<StructId, Struct>,
    pub enums: PrimaryMap<EnumId, Enum>,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub externs: PrimaryMap<ExternId, Extern>,
    pub locals: PrimaryMap<LocalId, Local>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub patterns: PrimaryMap<PatternId, Pattern>,
    /// What running the program does, in order. No step reads a global that a later one sets.
    pub startup: Vec<Startup>,
    /// Whether the language promises that even a tail call through a closure takes no stack.
    pub proper_tail_calls: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Startup {
    Initialise(GlobalId, ExprId),
    /// Calls an `fn init`, or last of all `fn main`. Both are `() -> Unit`.
    Run(FunctionId),
}

#[derive(Debug)]
pub struct Struct {
    pub name: String,
    pub span: Span,
    pub type_params: Vec<String>,
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub span: Span,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Enum {
    pub name: String,
    pub span: Span,
    pub type_params: Vec<String>,
    pub variants: Vec<Variant>,
}

#[derive(Debug)]
pub struct Variant {
    pub name: String,
    pub span: Span,
    pub fields: Vec<Type>,
}

/// A top-level function. Shadowing lets several have one name.
#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    pub type_params: Vec<String>,
    pub lambda: Lambda,
    pub inlining: Inlining,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    /// The optimiser chooses.
    Auto,
    /// `#inline`: its body takes the place of each call, at every level.
    Always,
    /// `#cold`: it runs too seldom to be worth a copy.
    Never,
}

/// What top-level and local functions have in common.
#[derive(Clone, Debug)]
pub struct Lambda {
    pub params: Vec<LocalId>,
    pub result: Type,
    pub body: ExprId,
}

/// A top-level `let`.
#[derive(Debug)]
pub struct Global {
    pub name: String,
    pub span: Span,
    pub ty: Type,
}

/// The host's function `minimbt_{name}`. It takes and gives only Int, Double, Bool and Unit.
#[derive(Debug)]
pub struct Extern {
    pub name: String,
    pub span: Span,
    /// A function type.
    pub ty: Type,
}

/// A parameter, a local function, or a name that a pattern binds.
#[derive(Debug)]
pub struct Local {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub mutable: bool,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// An expression that never finishes, such as `return`, has whatever type its place needs.
    pub ty: Type,
    pub span: Span,
}

/// Operands are evaluated in the order in which they are listed.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Unit,
    Bool(bool),
    Int(i32),
    Double(f64),
    /// An array of code points.
    Text(String),
    Local(LocalId),
    Global(GlobalId),
    /// A top-level function, with a type for each of its type parameters.
    Function(FunctionId, Vec<Type>),
    Builtin(Builtin),
    Extern(ExternId),
    /// Of an Int or a Double.
    Negate(ExprId),
    Not(ExprId),
    /// Folds from the left. Every operand has the expression's type, Int or Double.
    Arithmetic(ExprId, Vec<Term>),
    /// Both sides are Int, both Double or both Bool, where `false < true`.
    Compare(Comparison, ExprId, ExprId),
    /// `a && b && …`
    And(Vec<ExprId>),
    /// `a || b || …`
    Or(Vec<ExprId>),
    Call(ExprId, Vec<ExprId>),
    Tuple(Vec<ExprId>),
    Array(Vec<ExprId>),
    MakeArray {
        length: ExprId,
        element: ExprId,
    },
    Index {
        array: ExprId,
        index: ExprId,
    },
    /// Each field's position in the struct and its value, in source order. The type names the struct.
    Struct(Vec<(usize, ExprId)>),
    Field {
        record: ExprId,
        field: usize,
    },
    /// A variant's position in the enum, and all its fields. The type names the enum.
    Variant(usize, Vec<ExprId>),
    /// Without a last expression the block is Unit.
    Block(Vec<Statement>, Option<ExprId>),
    /// `if … else if …` as pairs of condition and body. Without `otherwise` it is Unit.
    If {
        branches: Vec<(ExprId, ExprId)>,
        otherwise: Option<ExprId>,
    },
    /// Fails with `no arm matches` if none does.
    Match(ExprId, Vec<Arm>),
    While {
        condition: ExprId,
        body: ExprId,
    },
    /// Leaves the innermost function. Never directly in a global's initialiser.
    Return(Option<ExprId>),
    /// It is only ever the whole body of a function, on that function's parameters.
    Intrinsic(Intrinsic, Vec<ExprId>),
    SetLocal(LocalId, ExprId),
    /// Only guest languages have it.
    SetGlobal(GlobalId, ExprId),
    SetIndex {
        array: ExprId,
        index: ExprId,
        value: ExprId,
    },
    SetField {
        record: ExprId,
        field: usize,
        value: ExprId,
    },
    /// Stops the program with this message. Only guest languages have it.
    Fail(String),
    /// Its error has been reported, so the program is never lowered.
    Error,
}

/// An operator and its right operand.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub operator: Arithmetic,
    /// The operator's own place, which a division by zero reports.
    pub span: Span,
    pub operand: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// It has the sign of the left side, and on doubles it is exact.
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// The pattern holds only names, `_` and tuples, so it always matches.
    Let(PatternId, ExprId),
    /// A local function. Its body sees its name, and the type parameters around it.
    Function(LocalId, Lambda),
    /// Local functions that all see each other. Only guest languages have them.
    Functions(Vec<(LocalId, Lambda)>),
    /// Evaluates an expression of any type and drops its value.
    Expr(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub pattern: PatternId,
    pub body: ExprId,
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    /// `_`, and also `()`.
    Wildcard,
    Bind(LocalId),
    Bool(bool),
    Int(i32),
    Tuple(Vec<PatternId>),
    /// A variant's position in the enum, and a pattern for each of its fields.
    Variant(usize, Vec<PatternId>),
}
