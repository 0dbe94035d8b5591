//! Errors about tokens that MiniMoonBit does not have: strings, block comments, other scripts'
//! punctuation, and other ways to write a number.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::scan::{Kind, Tokens};

pub fn hint(tokens: Tokens, at: usize) -> Option<Diagnostic> {
    (tokens.kind(at) == Some(Kind::Foreign)).then(|| error(tokens.text(at), tokens.span(at)))
}

pub fn error(text: &str, span: Span) -> Diagnostic {
    let first = text.chars().next().unwrap_or_default();
    let error = |message: &str| Diagnostic::error(span, message);
    match (first, ascii_twin(first)) {
        ('"' | '“' | '”', _) => error("MiniMoonBit has no strings")
            .help("print text one byte at a time: `print_char(72); print_char(105)` prints `Hi`"),
        ('\'' | '‘' | '’', _) => {
            error("MiniMoonBit has no character literals").help(match text.as_bytes() {
                [b'\'', byte, b'\''] => format!("write its code, `{byte}`"),
                _ => "write the character's code, such as `10` for a new line".into(),
            })
        }
        ('/', _) => {
            error("MiniMoonBit has no `/* */` comments").help("start each line of the comment with `//`")
        }
        ('0'..='9', _) => match plain_number(text) {
            Some(plain) => {
                error("numbers are written in plain decimal digits").help(format!("write `{plain}`"))
            }
            None => error("this is neither a number nor a name")
                .help("a name cannot start with a digit, and a product needs its `*`"),
        },
        (_, Some(twin)) => error(&format!("`{first}` is not the ASCII `{twin}`"))
            .label(format!("write `{twin}` here"))
            .help("switch the input method to English (half-width) punctuation"),
        _ if first.is_alphabetic() => error("a name can only have ASCII letters, digits and `_`")
            .help("other scripts are welcome in comments, after `//`"),
        _ if first.is_control() || first == char::REPLACEMENT_CHARACTER => {
            error(&format!("unexpected character U+{:04X}", first as u32))
                .note("this may be a binary file rather than source text")
        }
        _ => error(&format!("unexpected character `{first}` (U+{:04X})", first as u32)),
    }
}

/// The ASCII that a full-width or typographic character stands for.
fn ascii_twin(character: char) -> Option<String> {
    let twin = match character {
        '！'..='～' => {
            return char::from_u32(character as u32 - ('！' as u32 - '!' as u32)).map(String::from);
        }
        '。' => ".",
        '、' => ",",
        '【' => "[",
        '】' => "]",
        '「' | '『' => "{",
        '」' | '』' => "}",
        '《' => "<",
        '》' => ">",
        '−' | '–' | '—' => "-",
        '×' => "*",
        '÷' => "/",
        '→' => "->",
        '⇒' => "=>",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        _ => return None,
    };
    Some(twin.into())
}

/// `0xFF`, `1_000`, `1e3` or `5L`, as MiniMoonBit writes it.
fn plain_number(text: &str) -> Option<String> {
    let text = text.replace('_', "").to_ascii_lowercase();
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if let Some(digits) = text.strip_prefix(prefix) {
            return u32::from_str_radix(digits, radix).ok().map(|bits| bits.cast_signed().to_string());
        }
    }
    if let Ok(integer) = text.trim_end_matches(['l', 'u']).parse::<i64>() {
        return Some(integer.to_string());
    }
    let value = text.trim_end_matches('f').parse::<f64>().ok().filter(|value| value.is_finite())?;
    Some(if value.fract() == 0.0 { format!("{value}.0") } else { value.to_string() })
}
