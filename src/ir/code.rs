//! Functions, and the structured code inside them.
//!
//! A body never falls off its end: it leaves through its [`Exit`]. So `if` and `switch` are side
//! exits from a flat list of statements, and only `block` and `loop` join control and yield values:
//!
//! ```text
//! v2 = block L0 {          // let v2 = if v1 { 10 } else { 20 }
//!   if v1 { break L0(10) }
//!   break L0(20)
//! }
//! ```

use cranelift_entity::{PrimaryMap, entity_impl};
use smallvec::SmallVec;

use super::{Func, Message, Op, Shape, Signature, Site, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "v");

/// Names a block or a loop, uniquely in its function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u32);
entity_impl!(Label, "L");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Value(Value),
    Int(i32),
    /// The bits of a double, so that equal operands are interchangeable.
    Double(u64),
    /// A variant that has no fields, which takes no allocation.
    Variant(Shape, u32),
    /// A placeholder that may be stored and passed on, but is never looked at.
    Null(Shape),
}

pub type Values = SmallVec<[Value; 2]>;
pub type Operands = SmallVec<[Operand; 3]>;

#[derive(Clone, Debug, Default)]
pub struct Function {
    /// For people; several functions may share one.
    pub name: String,
    /// Whether it runs too seldom to be worth inlining.
    pub cold: bool,
    pub params: Vec<Value>,
    pub results: Vec<Type>,
    pub body: Body,
    /// The type of each value. It may list values that the body no longer defines.
    pub values: PrimaryMap<Value, Type>,
    pub labels: PrimaryMap<Label, ()>,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    pub stmts: Vec<Stmt>,
    pub exit: Exit,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub results: Values,
    pub kind: Kind,
    pub args: Operands,
    /// Code with no place in the user's file has none.
    pub site: Option<Site>,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Op(Op),
    /// Runs the body. A `break` to the label gives the statement's results.
    Block(Label, Box<Body>),
    /// A block with parameters. The statement's arguments are their first values, and a `continue`
    /// to the label runs the body again with new ones.
    Loop(Label, Values, Box<Body>),
    /// Leaves through the body if the argument is not 0, and otherwise goes on.
    If(Box<Body>),
    /// Leaves through the case that lists the argument, and goes on if none does.
    Switch(Vec<(Vec<i32>, Body)>),
}

#[derive(Clone, Debug, Default)]
pub struct Exit {
    pub to: Goto,
    pub args: Operands,
    pub site: Option<Site>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Goto {
    Break(Label),
    Continue(Label),
    Return,
    /// A call that takes no stack. For targets without such calls, the optimiser makes loops of the cycles
    /// that the language promises, so a plain call will do.
    TailCall(Func),
    /// The closure comes first in the arguments.
    TailCallClosure,
    Fail(Message),
    /// Control never gets here.
    #[default]
    Unreachable,
}

impl Operand {
    pub fn double(number: f64) -> Operand {
        Operand::Double(number.to_bits())
    }

    /// A constant to fill a slot whose content does not matter.
    pub fn placeholder(ty: Type) -> Operand {
        match ty {
            Type::Int => Operand::Int(0),
            Type::Double => Operand::Double(0),
            Type::Ref(shape) => Operand::Null(shape),
        }
    }

    pub fn value(self) -> Option<Value> {
        match self {
            Operand::Value(value) => Some(value),
            _ => None,
        }
    }

    /// The type of an operand that is known to be a constant.
    pub fn constant_type(self) -> Type {
        match self {
            Operand::Int(_) => Type::Int,
            Operand::Double(_) => Type::Double,
            Operand::Variant(shape, _) | Operand::Null(shape) => Type::Ref(shape),
            Operand::Value(value) => unreachable!("{value} is not a constant"),
        }
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Operand {
        Operand::Value(value)
    }
}

impl Function {
    pub fn new_value(&mut self, ty: Type) -> Value {
        self.values.push(ty)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels.push(())
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        operand.value().map_or_else(|| operand.constant_type(), |value| self.values[value])
    }

    pub fn signature(&self) -> Signature {
        let params = self.params.iter().map(|&param| self.values[param]).collect();
        Signature { params, results: self.results.clone() }
    }
}

impl Body {
    pub fn new(stmts: Vec<Stmt>, exit: Exit) -> Body {
        Body { stmts, exit }
    }
}

impl Stmt {
    pub fn new(
        results: impl IntoIterator<Item = Value>,
        kind: impl Into<Kind>,
        args: impl IntoIterator<Item = Operand>,
        site: Option<Site>,
    ) -> Stmt {
        Stmt {
            results: results.into_iter().collect(),
            kind: kind.into(),
            args: args.into_iter().collect(),
            site,
        }
    }

    /// The result of a statement that is known to have one.
    pub fn result(&self) -> Value {
        self.results[0]
    }

    /// The first argument: the data, array or closure that an operation uses, or what a branch tests.
    pub fn subject(&self) -> Operand {
        self.args[0]
    }

    /// The last argument: the value that a write puts in memory.
    pub fn stored(&self) -> Operand {
        self.args[self.args.len() - 1]
    }

    /// The operation, unless this is a control statement.
    pub fn op(&self) -> Option<Op> {
        match self.kind {
            Kind::Op(op) => Some(op),
            _ => None,
        }
    }
}

impl From<Op> for Kind {
    fn from(op: Op) -> Kind {
        Kind::Op(op)
    }
}

impl Exit {
    pub fn new(to: Goto, args: impl IntoIterator<Item = Operand>, site: Option<Site>) -> Exit {
        Exit { to, args: args.into_iter().collect(), site }
    }
}
