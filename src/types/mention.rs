//! Which top-level definitions use which.

use super::typed::{ExprId, FunctionId, GlobalId};

/// A top-level definition that has code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Function(FunctionId),
    Global(GlobalId),
}

/// One item's use of another, or of itself.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub from: Item,
    pub to: Item,
    pub expr: ExprId,
}
