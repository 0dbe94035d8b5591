//! The generator's own syntax tree, which shares nothing with the compiler's.
//!
//! Every node is a kind and a list of children, so that the shrinker can treat all nodes alike.
//! Types stay text: neither the reference interpreter nor the shrinker looks into them.

mod parse;
mod print;

pub use parse::parse;
pub use print::Punctuation;

#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub kind: Kind,
    pub children: Vec<Node>,
}

/// What a node is. The comments list its children. Patterns use the kinds of the expressions they look like.
#[derive(Debug, Clone, PartialEq)]
pub enum Kind {
    /// Items.
    Program,
    /// A struct or an enum, as text.
    Declaration(String),
    /// The body.
    Function(Signature),
    /// A pattern and a value.
    Let {
        mutable: bool,
        annotation: Option<String>,
    },
    /// Statements.
    Block,
    /// A condition, a block, and perhaps another block.
    If,
    /// A condition and a block.
    While,
    /// The scrutinee, then arms.
    Match,
    /// A pattern and a value.
    Arm,
    /// Perhaps a value.
    Return,
    /// A place and a value.
    Assign,
    Int(i32),
    Double(f64),
    Bool(bool),
    Name(String),
    /// Fields. The name may be qualified.
    Variant(String),
    /// Elements: none for `()`.
    Tuple,
    /// Elements.
    Array,
    /// Initialisers.
    Struct(String),
    /// The value of the named field.
    Initialiser(String),
    /// A struct.
    Field(String),
    /// An array and an index.
    Index,
    /// The callee, then arguments.
    Call,
    Unary(&'static str),
    Binary(&'static str),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Signature {
    pub name: String,
    /// `[T, U]`, or nothing.
    pub generics: String,
    pub parameters: Vec<(String, Option<String>)>,
    pub result: Option<String>,
}

/// The binary operators, from the loosest to the tightest.
const PRECEDENCE: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

impl Kind {
    pub fn of(self, children: impl Into<Vec<Node>>) -> Node {
        Node { kind: self, children: children.into() }
    }
}

impl Signature {
    /// Whether this is `main` or an `init`, which nothing calls.
    pub fn is_entry(&self) -> bool {
        self.name == "main" || self.name == "init"
    }
}

impl Node {
    /// This node and all below it, parents first.
    pub fn descendants(&self) -> Vec<&Node> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            found.push(node);
            pending.extend(node.children.iter().rev());
        }
        found
    }
}
