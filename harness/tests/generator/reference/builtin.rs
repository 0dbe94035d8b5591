//! The built-in functions, and the input and output that they work on.

use std::cell::RefCell;

use super::Stop;
use super::value::Value;

/// A longer array might exhaust some host's memory.
const MAX_LENGTH: i32 = 100_000;

pub const NAMES: &[&str] = &[
    "Array::make",
    "abs_float",
    "atan",
    "cos",
    "float_of_int",
    "floor",
    "int_of_float",
    "print_char",
    "print_endline",
    "print_int",
    "print_newline",
    "println",
    "read_char",
    "read_int",
    "sin",
    "sqrt",
    "tan",
    "truncate",
];

pub struct Console<'a> {
    pub input: &'a [u8],
    pub output: Vec<u8>,
}

impl Console<'_> {
    pub fn call<'a>(&mut self, name: &str, arguments: &[Value<'a>]) -> Result<Value<'a>, Stop<'a>> {
        use Value::{Array, Double, Int};
        Ok(match (name, arguments) {
            ("Array::make", [Int(..0), _]) => return Err(Stop::Failure("negative array length")),
            ("Array::make", [Int(length @ ..MAX_LENGTH), fill]) => {
                Array((0..*length).map(|_| RefCell::new(fill.clone())).collect())
            }
            ("read_int", []) => Int(self.read_int()),
            ("read_char", []) => Int(self.input.split_off_first().map_or(-1, |&byte| byte.into())),
            ("print_int", [Int(n)]) => self.print(n.to_string()),
            ("println", [Int(n)]) => self.print(format!("{n}\n")),
            ("print_char", [Int(code)]) => self.print([*code as u8]),
            ("print_endline" | "print_newline", []) => self.print("\n"),
            ("int_of_float" | "truncate", [Double(x)]) => {
                Int(if (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(x) { *x as i32 } else { 0 })
            }
            ("float_of_int", [Int(n)]) => Double((*n).into()),
            ("floor", [Double(x)]) => Double(x.floor()),
            ("abs_float", [Double(x)]) => Double(x.abs()),
            ("sqrt", [Double(x)]) => Double(x.sqrt()),
            ("sin", [Double(x)]) => Double(libm::sin(*x)),
            ("cos", [Double(x)]) => Double(libm::cos(*x)),
            ("tan", [Double(x)]) => Double(libm::tan(*x)),
            ("atan", [Double(x)]) => Double(libm::atan(*x)),
            _ => return Err(Stop::Undecided),
        })
    }

    fn print<'a>(&mut self, bytes: impl AsRef<[u8]>) -> Value<'a> {
        self.output.extend(bytes.as_ref());
        Value::Unit
    }

    fn read_int(&mut self) -> i32 {
        self.input = self.input.trim_ascii_start();
        let sign = if self.input.starts_with(b"-") { -1 } else { 1 };
        if let [b'-' | b'+', rest @ ..] = self.input {
            self.input = rest;
        }
        let digits;
        (digits, self.input) =
            self.input.split_at(self.input.iter().take_while(|c| c.is_ascii_digit()).count());
        let append = |n: i32, digit: &u8| n.wrapping_mul(10).wrapping_add(sign * i32::from(digit - b'0'));
        if digits.is_empty() { i32::MIN } else { digits.iter().fold(0, append) }
    }
}
