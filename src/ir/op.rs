//! The operations. Each comment gives the arguments, then the results.

use super::{Func, Global, Import};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Unary(Unary),
    Binary(Binary),
    /// `condition, a, b` gives `a` if the condition is not 0, else `b`.
    Select,
    /// Stops the program unless the check holds.
    Check(Check),

    /// `fields…` gives new data of this variant. A variant with no fields is a constant instead.
    New(u32),
    /// `data` gives one field. The data is known to be of that variant.
    Get {
        variant: u32,
        field: u32,
    },
    /// `data, value` writes a mutable field.
    Set {
        variant: u32,
        field: u32,
    },
    /// `data` gives the index of its variant.
    Tag,
    /// `data` gives 1 if it is of this variant, else 0.
    Is(u32),

    /// `length, element` gives a new array. The length is known not to be negative.
    NewArray,
    /// `elements…` gives a new array.
    ArrayOf,
    /// `array` gives its length.
    Length,
    /// `array, index` gives an element. The index is known to be in bounds.
    Load,
    /// `array, index, value` writes an element. The index is known to be in bounds.
    Store,

    GetGlobal(Global),
    SetGlobal(Global),

    /// `captures…` gives a closure: the function, applied to its first arguments.
    Closure(Func),
    /// `arguments…` gives the function's results.
    Call(Func),
    /// `closure, arguments…` gives the closure's results.
    CallClosure,
    CallImport(Import),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    FNeg,
    FAbs,
    FSqrt,
    FFloor,
    IntToDouble,
    /// Toward zero. NaN, or a value outside `[-2^31, 2^31 - 1]`, gives 0.
    DoubleToInt,
}

/// Integer arithmetic wraps, and a comparison gives 0 or 1. `not(x)` is `Eq x, 0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// The divisor is known not to be 0, and the quotient to fit.
    Div,
    /// The divisor is known not to be 0. `INT_MIN % -1` is 0.
    Rem,
    And,
    Or,
    /// Shift counts are in `0..32`.
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    LtU,
    LeU,
    FAdd,
    FSub,
    FMul,
    FDiv,
    FEq,
    FNe,
    FLt,
    FLe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Check {
    /// `array, index, length`: `0 <= index < length`. The length is the array's own. It is an operand
    /// so that passes can hoist and fold it; a target whose arrays check themselves can ignore it.
    Index,
    /// `divisor` is not 0.
    Divisor,
    /// `dividend, divisor` are not `INT_MIN, -1`.
    Quotient,
    /// `length` is not negative.
    Length,
}

impl Check {
    pub fn message(self) -> &'static str {
        match self {
            Check::Index => "index out of bounds",
            Check::Divisor => "division by zero",
            Check::Quotient => "integer overflow",
            Check::Length => "negative array length",
        }
    }
}

impl Binary {
    pub fn takes_doubles(self) -> bool {
        use Binary::*;
        matches!(self, FAdd | FSub | FMul | FDiv | FEq | FNe | FLt | FLe)
    }

    pub fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Eq | Ne | Lt | Le | LtU | LeU | FEq | FNe | FLt | FLe)
    }

    pub fn commutes(self) -> bool {
        use Binary::*;
        matches!(self, Add | Mul | And | Or | Eq | Ne | FAdd | FMul | FEq | FNe)
    }

    /// The comparison that, with its operands swapped, gives the opposite answer. Because of NaN,
    /// ordering on doubles has none.
    pub fn opposite(self) -> Option<Binary> {
        use Binary::*;
        Some(match self {
            Eq => Ne,
            Ne => Eq,
            Lt => Le,
            Le => Lt,
            LtU => LeU,
            LeU => LtU,
            FEq => FNe,
            FNe => FEq,
            _ => return None,
        })
    }
}
