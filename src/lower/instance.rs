//! The functions that lowering makes: one for each piece of code and list of type arguments.

use std::rc::Rc;

use crate::types::typed::{Builtin, ExternId, FunctionId, LocalId, Type};

/// Something that becomes a function of the IR.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Code {
    /// Initialises the globals, then runs `main`.
    Startup,
    TopLevel(FunctionId),
    Local(LocalId),
    /// A builtin or an extern needs a function only where it is used as a value.
    Builtin(Builtin),
    Extern(ExternId),
    /// `%` on doubles.
    Remainder,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instance {
    pub code: Code,
    /// The type arguments of the top-level function that the code is in.
    pub types: Rc<[Type]>,
}
