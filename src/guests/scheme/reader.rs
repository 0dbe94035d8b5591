//! Text to data: atoms and lists.

use pest::Parser;

use crate::diagnostic::Diagnostic;
use crate::guests::reader::{MAX_TOKENS, too_deep, too_long};
use crate::source::{FileId, Source, Span};
use crate::syntax::MAX_NESTING;

#[derive(pest_derive::Parser)]
#[grammar = "guests/space.pest"]
#[grammar = "guests/scheme/grammar.pest"]
struct Tokens;

#[derive(Debug)]
pub struct Datum<'a> {
    pub kind: DatumKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum DatumKind<'a> {
    Literal(Literal<'a>),
    Symbol(&'a str),
    /// `'x` is the list `(quote x)`.
    List(Vec<Datum<'a>>),
}

#[derive(Clone, Debug)]
pub enum Literal<'a> {
    Bool(bool),
    /// Digits, perhaps after a sign.
    Integer(&'a str),
    Fraction(&'a str, &'a str),
    Float(f64),
    Char(char),
    String(String),
}

impl<'a> Datum<'a> {
    pub fn symbol(&self) -> Option<&'a str> {
        if let DatumKind::Symbol(name) = self.kind { Some(name) } else { None }
    }

    pub fn list(&self) -> Option<&[Datum<'a>]> {
        if let DatumKind::List(items) = &self.kind { Some(items) } else { None }
    }

    /// The symbol that a list starts with, and the rest of the list.
    pub fn form(&self) -> Option<(&'a str, &[Datum<'a>])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.symbol()?, rest))
    }

    /// Its text on one line, without comments.
    pub fn write(&self, source: &Source, line: &mut String) {
        let text = source.slice(self.span);
        match self.list() {
            None => line.push_str(&text.replace('\n', "\\n")),
            Some([_, quoted]) if text.starts_with('\'') => {
                line.push('\'');
                quoted.write(source, line);
            }
            Some(items) => {
                line.push('(');
                for (position, item) in items.iter().enumerate() {
                    line.push_str(if position == 0 { "" } else { " " });
                    item.write(source, line);
                }
                line.push(')');
            }
        }
    }
}

/// A bracket, `'` or `#;` that waits for more, and the data before it.
struct Open<'a> {
    token: &'a str,
    span: Span,
    outer: Vec<Datum<'a>>,
}

pub fn read(text: &str) -> Result<Vec<Datum<'_>>, Diagnostic> {
    let (mut open, mut data) = (Vec::<Open>::new(), Vec::new());
    for (count, (rule, span)) in tokens(text).enumerate() {
        let token = &text[span.range()];
        let mut finished = match rule {
            _ if count == MAX_TOKENS => return Err(too_long(span)),
            Rule::open | Rule::quote | Rule::skip if open.len() == MAX_NESTING => return Err(too_deep(span)),
            Rule::open | Rule::quote | Rule::skip => {
                open.push(Open { token, span, outer: std::mem::take(&mut data) });
                continue;
            }
            Rule::close => {
                let start = close(open.pop(), token, span)?;
                let items = std::mem::replace(&mut data, start.outer);
                Some(Datum { kind: DatumKind::List(items), span: start.span.to(span) })
            }
            rule => Some(Datum { kind: atom(rule, token, span)?, span }),
        };
        while let Some(prefix) = open.pop_if(|last| finished.is_some() && matches!(last.token, "'" | "#;")) {
            data = prefix.outer;
            finished = finished.filter(|_| prefix.token == "'").map(|quoted| {
                let (quote, span) = (
                    Datum { kind: DatumKind::Symbol("quote"), span: prefix.span },
                    prefix.span.to(quoted.span),
                );
                Datum { kind: DatumKind::List(vec![quote, quoted]), span }
            });
        }
        data.extend(finished);
    }
    open.pop().map_or(Ok(data), |start| Err(unfinished(&start)))
}

fn tokens(text: &str) -> impl Iterator<Item = (Rule, Span)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let pair =
            Tokens::parse(Rule::next, &text[offset..]).expect("every text is a list of tokens").next()?;
        let span = FileId::MAIN.span(offset + pair.as_span().start(), offset + pair.as_span().end());
        offset = span.end as usize;
        (pair.as_rule() != Rule::EOI).then_some((pair.as_rule(), span))
    })
}

fn close<'a>(start: Option<Open<'a>>, token: &str, span: Span) -> Result<Open<'a>, Diagnostic> {
    let Some(start) = start else {
        return Err(Diagnostic::error(span, format!("this `{token}` closes nothing")).label("remove it"));
    };
    match closer(start.token) {
        Some(closer) if closer == token => Ok(start),
        Some(closer) => Err(Diagnostic::error(span, format!("expected `{closer}`, found `{token}`"))
            .secondary(start.span, format!("to close this `{}`", start.token))),
        None => Err(unfinished(&start)),
    }
}

fn closer(opener: &str) -> Option<&'static str> {
    [("(", ")"), ("[", "]")].into_iter().find(|pair| pair.0 == opener).map(|pair| pair.1)
}

fn unfinished(Open { token, span, .. }: &Open) -> Diagnostic {
    Diagnostic::error(
        *span,
        match closer(token) {
            Some(closer) => format!("expected `{closer}` to close this `{token}`"),
            None => format!("expected something after this `{token}`"),
        },
    )
}

fn atom(rule: Rule, token: &str, span: Span) -> Result<DatumKind<'_>, Diagnostic> {
    let error = |message: String| Diagnostic::error(span, message);
    Ok(DatumKind::Literal(match rule {
        Rule::symbol if token == "." => {
            return Err(error("there are no dotted pairs".into()).help("use a `list` or a `tuple`"));
        }
        Rule::symbol => return Ok(DatumKind::Symbol(token)),
        Rule::boolean => Literal::Bool(token[1..].starts_with(['t', 'T'])),
        Rule::integer => Literal::Integer(token),
        Rule::fraction => match token.split_once('/') {
            Some((above, below)) if below.bytes().any(|digit| digit != b'0') => {
                Literal::Fraction(above, below)
            }
            _ => return Err(error("this fraction divides by zero".into())),
        },
        Rule::decimal | Rule::special => {
            let number = if rule == Rule::special { token.trim_end_matches(".0") } else { token };
            Literal::Float(number.parse().expect("Rust reads these forms too"))
        }
        Rule::character => Literal::Char(
            character(&token[2..]).ok_or_else(|| error(format!("unknown character `{token}`")))?,
        ),
        Rule::string => Literal::String(string(&token[1..token.len() - 1], span.start as usize + 1)?),
        Rule::unclosed => {
            let (what, width) = if token.starts_with('"') { ("string", 1) } else { ("comment", 2) };
            return Err(Diagnostic::error(
                Span { end: span.start + width, ..span },
                format!("this {what} never ends"),
            ));
        }
        _ => {
            let error = error(format!("unexpected `{token:.40}`"));
            return Err(match token {
                "（" | "）" => error.help("this is a full-width bracket; type `(` and `)`"),
                "`" | "," => error.help("there is no quasiquote; build the list with `list` or `cons`"),
                _ => error,
            });
        }
    }))
}

fn character(name: &str) -> Option<char> {
    Some(match name {
        _ if name.chars().count() == 1 => return name.chars().next(),
        "space" => ' ',
        "newline" | "linefeed" => '\n',
        "tab" => '\t',
        "return" => '\r',
        "nul" | "null" => '\0',
        "backspace" => '\x08',
        "vtab" => '\x0b',
        "page" => '\x0c',
        "rubout" | "delete" => '\x7f',
        _ => return char::from_u32(u32::from_str_radix(name.strip_prefix(['u', 'U'])?, 16).ok()?),
    })
}

/// The characters between the quotes, the first of which is at `offset`.
fn string(text: &str, offset: usize) -> Result<String, Diagnostic> {
    let (mut value, mut rest) = (String::new(), text);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        value.push_str(plain);
        let Some((character, length)) = escape(escaped) else {
            let start = offset + text.len() - escaped.len();
            return Err(Diagnostic::error(FileId::MAIN.span(start - 1, start), "unknown escape in a string")
                .help("write `\\\\` for a backslash"));
        };
        value.extend(character);
        rest = &escaped[length..];
    }
    Ok(value + rest)
}

/// What the text after a backslash stands for, and how much of it belongs to the escape.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let number = |skip: usize, most: usize, radix: u32| {
        let end = skip + text[skip..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        Some((Some(char::from_u32(u32::from_str_radix(&text[skip..end], radix).ok()?)?), end))
    };
    match text.chars().next()? {
        '\n' => Some((None, 1)),
        'x' => number(1, 2, 16),
        'u' => number(1, 4, 16),
        'U' => number(1, 8, 16),
        '0'..='7' => number(0, 3, 8),
        letter => Some(("\x07\x08\t\n\x0b\x0c\r\x1b\"'\\".chars().nth("abtnvfre\"'\\".find(letter)?), 1)),
    }
}
