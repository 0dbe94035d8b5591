//! Hints for what people bring from other languages.
//!
//! These run only after a failure, and only near it, because most of the words are legal names.

use crate::diagnostic::Diagnostic;
use crate::syntax::scan::{Kind, Tokens};

/// How many tokens before the failure its cause is looked for.
const REACH: usize = 24;

/// A message and a help.
type Hint = (String, String);

pub fn hint(tokens: Tokens, at: usize) -> Option<Diagnostic> {
    let last = at.min(tokens.len() - 1);
    let earliest = last.saturating_sub(REACH);
    let line_start = (earliest..=last).rfind(|&index| tokens.starts_line(index)).unwrap_or(earliest);
    let (index, (message, help)) = (line_start..=last)
        .find_map(|index| Some((index, opening_word(tokens, index, at)?)))
        .or_else(|| Some((at, failing_token(tokens, at)?)))
        .or_else(|| decrement(tokens, at))?;
    Some(Diagnostic::error(tokens.span(index), message).help(help))
}

fn lacks(what: &str, help: impl Into<String>) -> Option<Hint> {
    Some((format!("MiniMoonBit has no {what}"), help.into()))
}

fn says(message: &str, help: &str) -> Option<Hint> {
    Some((message.into(), help.into()))
}

fn lambda() -> Option<Hint> {
    lacks("lambdas", "define a local function, as in `fn double(x) { x * 2 }`, and use its name")
}

fn hash_comment() -> Option<Hint> {
    says("a comment starts with `//`", "`#` only starts an attribute, such as `#inline` before a function")
}

/// A construct that starts at `index` and made the parser fail at `at`.
fn opening_word(tokens: Tokens, index: usize, at: usize) -> Option<Hint> {
    let (word, next) = (tokens.text(index), tokens.text(index + 1));
    if word == "fn" && next == "(" {
        return lambda();
    }
    let starts_statement = tokens.starts_line(index) || matches!(tokens.before(index), "{" | "}" | ";");
    let then_name = tokens.is_name(index + 1) && !tokens.starts_line(index + 1);
    let then_head = then_name || next == "(" && (index..at).all(|between| tokens.text(between) != "{");
    let fails_here = at <= index + 1;
    match word {
        "lambda" | "fun" if !starts_statement && then_name => lambda(),
        _ if !starts_statement => None,
        "#" if next == "[" => says("an attribute has no brackets", "write `#inline`"),
        "#" if !matches!(next, "inline" | "cold") => hash_comment(),
        "for" | "foreach" if then_head => {
            lacks("`for` loop", "count with `while`: `let mut i = 0; while i < n { …; i = i + 1 }`")
        }
        "loop" | "do" if next == "{" && fails_here => {
            lacks(&format!("`{word}`"), "write `while condition { … }`")
        }
        "elif" | "elsif" | "elseif" if then_head => lacks(&format!("`{word}`"), "write `else if`"),
        "switch" if then_name || next == "(" => lacks("`switch`", "write `match value { 0 => …; _ => … }`"),
        "case" if then_name || tokens.kind(index + 1) == Some(Kind::Number) => {
            lacks("`case`", "an arm is `pattern => value`")
        }
        "while"
            if then_head && index < at && tokens.before(at) == ")" && tokens.kind(at) == Some(Kind::Word) =>
        {
            says("the body of a `while` goes in braces", "write `while condition { … }`")
        }
        "var" if then_name => {
            says("a variable is declared with `let`", "write `let mut x = …` for one that changes")
        }
        "const" | "val" | "auto" | "static" if then_name => lacks(&format!("`{word}`"), "write `let x = …`"),
        "def" | "func" | "fun" | "function" if then_name => {
            says("a function is declared with `fn`", "write `fn name(x: Int) -> Int { … }`")
        }
        "int" | "long" | "float" | "double" | "bool" | "char" | "void" | "Int" | "Double" | "Bool"
            if then_name =>
        {
            says(
                "a type goes after the name that it describes",
                "write `let x: Int = …`, or `fn name(x: Int) -> Int { … }`",
            )
        }
        "pub" | "priv" | "public" | "private" | "export"
            if fails_here && tokens.kind(index + 1) == Some(Kind::Word) =>
        {
            lacks("visibility", format!("remove `{word}`: a program is one file"))
        }
        "import" | "use" | "using" | "package" if fails_here && tokens.starts_operand(index + 1) => {
            lacks("imports", "a program is one file, and the built-in functions are always there")
        }
        "class" | "trait" | "impl" | "interface" | "type" | "typealias" if then_name => {
            lacks(&format!("`{word}`"), "define data with `struct` or `enum`, and functions on it with `fn`")
        }
        _ => None,
    }
}

/// A habit that shows in the very token where the parser failed.
fn failing_token(tokens: Tokens, at: usize) -> Option<Hint> {
    let (before, text, next) = (tokens.before(at), tokens.text(at), tokens.text(at + 1));
    let follows_operand = tokens.ends_operand(at.wrapping_sub(1));
    let line_has = |wanted: &[&str]| {
        let earlier = (at.saturating_sub(REACH)..at).rev().map(|index| tokens.text(index));
        earlier.take_while(|text| !matches!(*text, "{" | "}" | ";" | "=")).any(|text| wanted.contains(&text))
    };
    let variable =
        match tokens.is_name(at.wrapping_sub(1)) && tokens.before(at - 1) != "." && before.len() <= 40 {
            true => before,
            false => "x",
        };
    let operator = format!("`{text}`");
    match text {
        _ if would_join(before, text) => {
            says("an operator cannot have a space inside it", &format!("write `{before}{text}`"))
        }
        "+=" | "-=" | "*=" | "/=" | "%=" => {
            lacks(&operator, format!("write `{variable} = {variable} {} …`", &text[..1]))
        }
        "++" => lacks(&operator, format!("write `{variable} = {variable} + 1`")),
        ":=" => lacks(&operator, "declare with `let x = …`, and assign with `x = …`"),
        "===" | "!==" => lacks(&operator, format!("write `{}`", &text[..2])),
        "and" if follows_operand => lacks(&operator, "write `&&`"),
        "or" if follows_operand => lacks(&operator, "write `||`"),
        "mod" if follows_operand => lacks(&operator, "write `%`"),
        "as" if follows_operand => lacks("casts", "convert with `float_of_int` or `int_of_float`"),
        "then" if follows_operand => lacks(&operator, "write `if condition { … } else { … }`"),
        "derive" if before == "}" => lacks(&operator, "remove it, and write the function that you need"),
        "**" => lacks("power operator", "multiply, or write a function that does"),
        "|>" => lacks(&operator, "write `f(x)` for `x |> f`"),
        ".." => lacks("ranges", "count with `while`, or compare with `<=`"),
        "?" if follows_operand => lacks("`?`", "`if` has a value: `if c { a } else { b }`"),
        "#" if tokens.touches_next(at) && matches!(next, "inline" | "cold") => {
            says("an attribute goes before a top-level function", "move the function out, or remove this")
        }
        "#" => hash_comment(),
        "@" => lacks("packages", "a program is one file, and the built-in functions are always there"),
        "|" | "||" | "\\" if !follows_operand && !matches!(before, "{" | ";") => lambda(),
        "|" if line_ends_arm(tokens, at) => lacks("`|` patterns", "write an arm for each pattern"),
        "if" if line_ends_arm(tokens, at) => lacks("guards", "put the `if` inside the arm, after `=>`"),
        "&" | "|" | "^" | "<<" | ">>" | "~" => {
            lacks("bit operators", "use `&&`, `||` and `!` on Bool, and `*`, `/` and `%` on Int")
        }
        "->" | ":" if !line_has(&["fn", "let", "if", "while"]) && is_in_match(tokens, at) => {
            says("an arm needs `=>`", "write `pattern => value`")
        }
        "=>" | "->" if follows_operand && !line_has(&["fn", "=>"]) && !is_in_match(tokens, at) => lambda(),
        "=" if line_has(&["if", "while"]) => {
            says("`=` assigns, so it cannot be in a condition", "to compare, write `==`")
        }
        "<" if before.starts_with(char::is_uppercase) || line_has(&["fn"]) => {
            says("type arguments go in square brackets", "write `Array[Int]`, or `fn[T] name(…)`")
        }
        ":" if before == ")" && line_has(&["fn"]) => {
            says("a result type follows `->`", "write `fn name(…) -> Int`")
        }
        ":" if line_has(&["if", "while", "else"]) => {
            says("a body goes in braces", "write `{ … }` in place of `:`")
        }
        ":" if tokens.before(at.wrapping_sub(1)) == "{" => {
            says("a struct's value starts with its name and `::`", "write `Point::{ x: 1, y: 2 }`")
        }
        "{" if tokens.text(at + 2) == ":" && tokens.is_name(at.wrapping_sub(1)) => {
            says("a struct's value starts with its name and `::`", "write `Point::{ x: 1, y: 2 }`")
        }
        "." if !follows_operand && tokens.kind(at + 1) == Some(Kind::Number) && next.len() <= 40 => {
            says("a number needs a digit before its `.`", &format!("write `0.{next}`"))
        }
        "::" if line_has(&["fn"]) => {
            lacks("methods", "write a plain function that takes the value as a parameter")
        }
        _ if before == "." && tokens.kind(at) == Some(Kind::Number) => {
            says("a tuple's elements have no numbers", "take it apart with `let (a, b) = …`")
        }
        _ if before == "not" && tokens.starts_operand(at) => {
            says("`not` needs parentheses", "write `not(x)`, or `!x`")
        }
        _ if before == "rec" && tokens.before(at - 1) == "let" => {
            lacks("`let rec`", "a function declared with `fn` can call itself")
        }
        _ => None,
    }
}

/// Whether two symbols would read as one, as `< =` would.
fn would_join(left: &str, right: &str) -> bool {
    matches!((left, right), ("=" | "!" | "<" | ">", "=") | ("-" | "=", ">") | (":", ":"))
}

/// `i--` reads as a subtraction, so the parser fails just after it.
fn decrement(tokens: Tokens, at: usize) -> Option<(usize, Hint)> {
    let index = at.checked_sub(2)?;
    let is_decrement = tokens.text(index) == "-" && tokens.touches_next(index) && tokens.before(at) == "-";
    lacks("`--`", "write `x = x - 1`").filter(|_| is_decrement).map(|hint| (index, hint))
}

/// Whether a `=>` comes soon after this token, on its line.
fn line_ends_arm(tokens: Tokens, at: usize) -> bool {
    let rest = (at + 1..at + REACH).take_while(|&index| !tokens.starts_line(index));
    rest.map(|index| tokens.text(index)).find(|text| matches!(*text, "=>" | "{" | ";")) == Some("=>")
}

/// Whether the innermost open bracket is the `{` of a `match`.
fn is_in_match(tokens: Tokens, at: usize) -> bool {
    let mut depth = 0;
    let open = (0..at).rfind(|&index| {
        match tokens.text(index) {
            ")" | "]" | "}" => depth += 1,
            "(" | "[" | "{" => depth -= 1,
            _ => {}
        }
        depth < 0
    });
    open.is_some_and(|open| {
        let mut header = (0..open).rev().map(|index| tokens.text(index));
        let keyword =
            header.find(|text| matches!(*text, "match" | "if" | "while" | "fn" | "else" | "=>" | "{" | ";"));
        tokens.text(open) == "{" && keyword == Some("match")
    })
}
