//! The types and the functions that every program starts with.

use cranelift_entity::EntityRef;

use super::tree::Action::{self, Case, Class, Cons, Null, Runtime};
use super::tree::TypeName;

#[derive(Clone, Copy)]
pub enum Basic {
    Unit,
    Bool,
    Number,
    Char,
    String,
    Symbol,
    List,
}

/// The name of each [`Basic`] type, in order, and how many parameters it has.
pub const TYPES: [(&str, usize); 7] =
    [("Unit", 0), ("Bool", 0), ("Number", 0), ("Char", 0), ("String", 0), ("Symbol", 0), ("List", 1)];

impl Basic {
    pub fn name(self) -> TypeName {
        TypeName::new(self as usize)
    }
}

const ARITHMETIC: &str = "(-> Number Number Number)";
const ORDER: &str = "(-> Number Number Bool)";
const CONS: &str = "(-> a (List a) (List a))";

pub const FUNCTIONS: [(&str, &str, Action); 43] = [
    ("+", ARITHMETIC, Runtime("number_add")),
    ("-", ARITHMETIC, Runtime("number_subtract")),
    ("*", ARITHMETIC, Runtime("number_multiply")),
    ("/", ARITHMETIC, Runtime("number_divide")),
    ("quotient", ARITHMETIC, Runtime("number_quotient")),
    ("remainder", ARITHMETIC, Runtime("number_remainder")),
    ("modulo", ARITHMETIC, Runtime("number_modulo")),
    ("=", ORDER, Runtime("number_equal")),
    ("<", ORDER, Runtime("number_less")),
    (">", ORDER, Runtime("number_greater")),
    ("<=", ORDER, Runtime("number_at_most")),
    (">=", ORDER, Runtime("number_at_least")),
    ("rand", "(-> Number)", Runtime("random")),
    ("rnd", "(-> Number)", Runtime("random")),
    ("not", "(-> Bool Bool)", Runtime("is_false")),
    ("eq?", "(-> a a Bool)", Runtime("is_same")),
    ("cons", CONS, Cons),
    ("Cons", CONS, Cons),
    ("List.Cons", CONS, Cons),
    ("null", "(List a)", Null),
    ("Nil", "(List a)", Null),
    ("List.Nil", "(List a)", Null),
    ("car", "(-> (List a) a)", Runtime("car")),
    ("cdr", "(-> (List a) (List a))", Runtime("cdr")),
    ("print", "(-> a Unit)", Runtime("print_value")),
    ("println", "(-> a Unit)", Runtime("print_line")),
    ("display", "(-> a Unit)", Runtime("display")),
    ("read-line", "(-> String)", Runtime("read_string")),
    ("char->integer", "(-> Char Number)", Runtime("char_to_integer")),
    ("integer->char", "(-> Number Char)", Runtime("integer_to_char")),
    ("char-alphabetic?", "(-> Char Bool)", Class(char::is_alphabetic)),
    ("char-lower-case?", "(-> Char Bool)", Class(char::is_lowercase)),
    ("char-upper-case?", "(-> Char Bool)", Class(char::is_uppercase)),
    ("char-whitespace?", "(-> Char Bool)", Class(char::is_whitespace)),
    ("char-upcase", "(-> Char Char)", Case(|c| single(c.to_uppercase()).unwrap_or(c))),
    ("char-downcase", "(-> Char Char)", Case(|c| c.to_lowercase().next().unwrap_or(c))),
    ("string-length", "(-> String Number)", Runtime("string_length")),
    ("string-ref", "(-> String Number Char)", Runtime("string_ref")),
    ("substring", "(-> String Number Number String)", Runtime("substring")),
    ("string-copy", "(-> String String)", Runtime("string_copy")),
    ("string-append", "(-> String String String)", Runtime("string_append")),
    ("string->list", "(-> String (List Char))", Runtime("string_to_list")),
    ("list->string", "(-> (List Char) String)", Runtime("list_to_string")),
];

fn single(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}

/// What to write instead of a name that Racket has.
pub fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "case" => "use `match` or `cond`",
        "do" | "for" => "write a loop as a named `let`",
        "when" | "unless" => "use `cond`",
        "delay" | "force" => "put off a computation with `(lambda () …)`",
        "quasiquote" | "unquote" | "unquote-splicing" => "build the list with `list` or `cons`",
        "null?" | "empty?" | "pair?" => "take a list apart with `match`, or test it with `(eq? list null)`",
        "newline" => "write `(display \"\\n\")`",
        "equal?" | "eqv?" | "string=?" | "char=?" => "compare with `eq?`, `=` or a pattern of `match`",
        "true" | "false" => "the values of Bool are `#t` and `#f`",
        "struct" | "define-struct" => "use `define-record` or `define-sum`",
        _ => return None,
    })
}
