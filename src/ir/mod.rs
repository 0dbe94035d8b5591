//! The mid-level IR that every target shares: typed, monomorphic SSA with structured control.
//!
//! A function is a tree of [`Body`]s. A value is visible from its definition to the end of the body
//! that defines it, so scope is dominance. Bool is Int (0 or 1), and Unit has no representation.

mod code;
pub mod layout;
mod op;
mod print;
mod promise;
mod types;
mod verify;
mod walk;

use std::collections::BTreeSet;

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::source::FileId;

pub use code::{Body, Exit, Function, Goto, Kind, Label, Operand, Operands, Stmt, Value, Values};
pub use op::{Binary, Check, Op, Unary};
pub use print::Spellings;
pub use promise::Promise;
pub use types::{Field, Shape, ShapeData, Signature, Slot, Type, Variant};
pub use verify::verify;

/// A whole program.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// The main file's name, for run-time errors.
    pub file: String,
    pub shapes: PrimaryMap<Shape, ShapeData>,
    pub imports: PrimaryMap<Import, ImportData>,
    pub globals: PrimaryMap<Global, GlobalData>,
    pub functions: PrimaryMap<Func, Function>,
    pub messages: PrimaryMap<Message, String>,
    pub sites: PrimaryMap<Site, SiteData>,
    /// Runs the whole program. It takes and returns nothing, and nothing calls it.
    pub entry: Func,
    /// Whether even a tail call through a closure must take no stack.
    pub proper_tail_calls: bool,
    /// What the passes so far have established.
    pub promises: BTreeSet<Promise>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Func(u32);
entity_impl!(Func, "f");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Global(u32);
entity_impl!(Global, "g");

#[derive(Clone, Debug)]
pub struct GlobalData {
    pub name: String,
    /// A placeholder, which also gives the global's type. A global is written before it is read.
    pub initial: Operand,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Import(u32);
entity_impl!(Import, "import");

/// A function of the host's, over numbers only.
#[derive(Clone, Debug)]
pub struct ImportData {
    /// The name that the host knows, such as `minimbt_print_int`.
    pub name: String,
    pub signature: Signature,
    /// The result depends on the arguments alone and the call has no effect, as with `sin`.
    pub pure: bool,
}

/// The text of a failure, such as `no arm matches`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Message(u32);
entity_impl!(Message, "message");

/// A place in the source, with the calls through which it was inlined.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site(u32);
entity_impl!(Site, "site");

#[derive(Clone, Debug)]
pub struct SiteData {
    /// The source function that holds this place.
    pub function: std::rc::Rc<str>,
    pub file: FileId,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
    pub inlined_at: Option<Site>,
}

impl Module {
    /// The site and the calls that it was inlined through, innermost first.
    pub fn frames(&self, site: Option<Site>) -> impl Iterator<Item = &SiteData> {
        std::iter::successors(site, |&site| self.sites[site].inlined_at).map(|site| &self.sites[site])
    }
}

/// A program that a target cannot hold, which a back end refuses.
#[derive(Debug)]
pub struct TooLarge {
    pub message: String,
    pub site: Option<Site>,
}
