//! The operations that the compiler supplies to the library, which names one as a function's body:
//!
//! ```text
//! fn[T] length(array : Array[T]) -> Int = "%array_length"
//! ```

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    ArrayLength,
    /// Stops the program. Its message is the argument, which has to be a literal.
    Fail,
}

impl Intrinsic {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "array_length" => Some(Self::ArrayLength),
            "fail" => Some(Self::Fail),
            _ => None,
        }
    }
}
