//! The functions that every program starts with.

use super::table::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    ReadInt,
    ReadChar,
    PrintInt,
    PrintChar,
    PrintEndline,
    /// `print_int`, then `print_endline`.
    Println,
    IntOfFloat,
    FloatOfInt,
    Floor,
    AbsFloat,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Atan,
}

impl Builtin {
    pub const NAMES: [(&str, Builtin); 17] = [
        ("read_int", Self::ReadInt),
        ("read_char", Self::ReadChar),
        ("print_int", Self::PrintInt),
        ("print_char", Self::PrintChar),
        ("print_endline", Self::PrintEndline),
        ("print_newline", Self::PrintEndline),
        ("println", Self::Println),
        ("int_of_float", Self::IntOfFloat),
        ("truncate", Self::IntOfFloat),
        ("float_of_int", Self::FloatOfInt),
        ("floor", Self::Floor),
        ("abs_float", Self::AbsFloat),
        ("sqrt", Self::Sqrt),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("atan", Self::Atan),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|&&(_, named)| named == self).expect("every builtin has a name").0
    }

    /// The types of the parameters and of the result.
    pub fn signature(self) -> (&'static [Type], Type) {
        match self {
            Self::ReadInt | Self::ReadChar => (&[], Type::INT),
            Self::PrintInt | Self::PrintChar | Self::Println => (&[Type::INT], Type::UNIT),
            Self::PrintEndline => (&[], Type::UNIT),
            Self::IntOfFloat => (&[Type::DOUBLE], Type::INT),
            Self::FloatOfInt => (&[Type::INT], Type::DOUBLE),
            Self::Floor | Self::AbsFloat | Self::Sqrt | Self::Sin | Self::Cos | Self::Tan | Self::Atan => {
                (&[Type::DOUBLE], Type::DOUBLE)
            }
        }
    }
}
