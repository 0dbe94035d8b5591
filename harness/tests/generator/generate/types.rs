//! Types, refined with the ranges of integers and the lengths of arrays so that most checks can be made to pass.

use std::fmt;
use std::rc::Rc;

#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    Unit,
    Bool,
    Int,
    /// An Int between these two, both included.
    Range(i64, i64),
    Double,
    /// An array of at least this many elements.
    Array(Rc<Type>, i64),
    Tuple(Vec<Type>),
    Function(Vec<Type>, Rc<Type>),
    /// A struct, by its number, and type arguments.
    Struct(usize, Vec<Type>),
    /// An enum, by its number, and type arguments.
    Enum(usize, Vec<Type>),
    Parameter(usize),
}

/// How many type parameters a function or a declaration may have.
pub const MAX_PARAMETERS: usize = 2;

impl Type {
    pub fn array(self, length: i64) -> Self {
        Self::Array(Rc::new(self), length)
    }

    /// Whether a value of this type will do where `wanted` is asked for.
    pub fn fits(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Range(..), Self::Int) => true,
            (Self::Range(low, high), Self::Range(min, max)) => min <= low && high <= max,
            (Self::Array(element, length), Self::Array(other, least)) => element == other && length >= least,
            _ => self == wanted,
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Bool | Self::Int | Self::Range(..) | Self::Double)
    }

    /// Replaces each outermost part for which `replace` has an answer.
    pub fn rewrite(&self, replace: &impl Fn(&Self) -> Option<Self>) -> Self {
        let all = |types: &[Self]| types.iter().map(|ty| ty.rewrite(replace)).collect();
        replace(self).unwrap_or_else(|| match self {
            Self::Array(element, length) => element.rewrite(replace).array(*length),
            Self::Tuple(elements) => Self::Tuple(all(elements)),
            Self::Function(parameters, result) => {
                Self::Function(all(parameters), result.rewrite(replace).into())
            }
            Self::Struct(number, arguments) => Self::Struct(*number, all(arguments)),
            Self::Enum(number, arguments) => Self::Enum(*number, all(arguments)),
            simple => simple.clone(),
        })
    }

    pub fn instantiate(&self, arguments: &[Self]) -> Self {
        self.rewrite(&|part| if let Self::Parameter(at) = part { arguments.get(*at).cloned() } else { None })
    }

    /// The type parameters that occur in this type.
    pub fn parameters(&self) -> Vec<Self> {
        let occurs = |wanted: &Self| self.rewrite(&|part| (part == wanted).then_some(Self::Unit)) != *self;
        (0..MAX_PARAMETERS).map(Self::Parameter).filter(occurs).collect()
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unit => write!(f, "Unit"),
            Self::Bool => write!(f, "Bool"),
            Self::Int | Self::Range(..) => write!(f, "Int"),
            Self::Double => write!(f, "Double"),
            Self::Array(element, _) => write!(f, "Array[{element}]"),
            Self::Tuple(elements) => write!(f, "({})", commas(elements)),
            Self::Function(parameters, result) => write!(f, "({}) -> {result}", commas(parameters)),
            Self::Struct(number, arguments) => write!(f, "S{number}{}", bracketed(arguments)),
            Self::Enum(number, arguments) => write!(f, "E{number}{}", bracketed(arguments)),
            Self::Parameter(at) => write!(f, "T{at}"),
        }
    }
}

pub fn commas(parts: impl IntoIterator<Item: ToString>) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(", ")
}

/// `[A, B]`, or nothing for no types.
pub fn bracketed(types: &[Type]) -> String {
    if types.is_empty() { String::new() } else { format!("[{}]", commas(types)) }
}
