//! What the guests' parsers share: a check of brackets, quotes and nesting before pest runs, the
//! words for a failure of pest's, and literals.

use std::ops::RangeInclusive;

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;
use pest::{Parser, RuleType};

use super::MAX_ERRORS;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{FileId, Source, Span};
use crate::syntax::MAX_NESTING;

/// A guest's token becomes much more code than one of MiniMoonBit's.
pub const MAX_TOKENS: usize = 2_000_000;

/// The forms of ASCII's characters that Chinese input methods type.
const FULL_WIDTH: RangeInclusive<char> = '！'..='～';

/// What the reader must know of a language whose comments start with `//`.
pub struct Notation<R: 'static> {
    pub program: R,
    /// What starts and ends a string or a character.
    pub quote: char,
    pub has_block_comments: bool,
    /// Two tokens besides brackets that have an expression between them, and so nest.
    pub nest: (&'static str, &'static str),
    /// What to ask for when pest tried a rule. The first entry that it tried is the one.
    pub wanted: &'static [(R, &'static str)],
    /// Advice for a token that is out of place.
    pub hints: &'static [(&'static str, &'static str)],
}

impl<R: RuleType> Notation<R> {
    /// Parses a program, or reports the first error of each top-level statement.
    pub fn parse<'a, P: Parser<R>>(&self, source: &'a Source) -> Result<Pair<'a, R>, Diagnostics> {
        let text = source.text();
        let statement_ends = self.check_tokens(text)?;
        let (mut errors, mut start) = (Diagnostics::default(), Some(0));
        while let Some(from) = start.filter(|_| errors.len() < MAX_ERRORS) {
            let error = match P::parse(self.program, &text[from..]) {
                Ok(mut pairs) if errors.is_empty() => return Ok(next(&mut pairs)),
                Ok(_) => break,
                Err(error) => error,
            };
            let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
            let offset = from + offset;
            errors.push(match error.variant {
                ErrorVariant::ParsingError { positives, .. } => self.unexpected(&positives, text, offset),
                ErrorVariant::CustomError { .. } => too_deep(FileId::MAIN.span(offset, offset)),
            });
            start = statement_ends.iter().copied().find(|&end| end > offset);
        }
        Err(errors)
    }

    fn unexpected(&self, tried: &[R], text: &str, offset: usize) -> Diagnostic {
        let wanted =
            self.wanted.iter().find(|(rule, _)| tried.contains(rule)).map_or("a statement", |row| row.1);
        let token = word_or_character(&text[offset..]);
        let found = match token.chars().next() {
            None => "the end of the file".into(),
            Some(first) if first.is_control() => format!("`{}`", first.escape_debug()),
            Some(_) => format!("`{token}`"),
        };
        let error = |span| Diagnostic::error(span, format!("expected {wanted}, found {found}"));
        let previous_end = text[..offset].trim_end().len();
        if wanted == "`;`" && text[previous_end..offset].contains('\n') {
            return error(FileId::MAIN.span(previous_end, previous_end)).label("add `;` here");
        }
        let error =
            error(FileId::MAIN.span(offset, offset + token.len())).label(format!("expected {wanted}"));
        match self.hints.iter().find(|(habit, _)| *habit == token) {
            Some((_, hint)) => error.help(*hint),
            None if token.starts_with(|first| FULL_WIDTH.contains(&first)) => {
                error.help("this is a full-width character; type the ASCII one")
            }
            None => error,
        }
    }

    /// The length of the white space, comment or token that starts at `offset`.
    fn scan(&self, text: &str, offset: usize) -> Result<usize, Diagnostic> {
        let rest = &text[offset..];
        let here = FileId::MAIN.span(offset, offset + 1);
        let unended =
            |what| Diagnostic::error(here, format!("this {what} never ends")).label("it starts here");
        if rest.starts_with("//") {
            Ok(rest.find('\n').unwrap_or(rest.len()))
        } else if self.has_block_comments && rest.starts_with("/*") {
            Ok(rest[2..].find("*/").ok_or_else(|| unended("comment"))? + 4)
        } else if rest.starts_with(self.quote) {
            quoted_length(rest).ok_or_else(|| unended(if self.quote == '"' { "string" } else { "character" }))
        } else {
            Ok(word_or_character(rest).len())
        }
    }

    /// Checks that brackets pair up, and that pest will need neither too much stack nor too much memory.
    /// Gives the offset after each `;` that is outside all brackets.
    fn check_tokens(&self, text: &str) -> Result<Vec<usize>, Diagnostic> {
        let mut statement_ends = Vec::new();
        // Each open bracket, and how many nests there were outside it.
        let mut open: Vec<(Span, usize)> = Vec::new();
        let (mut offset, mut tokens, mut nests) = (0, 0, 0);
        while offset < text.len() {
            let here = FileId::MAIN.span(offset, offset + self.scan(text, offset)?);
            let (token, floor) = (&text[here.range()], open.last().map_or(0, |&(_, outside)| outside + 1));
            if token == self.nest.1 && nests > floor {
                nests -= 1;
            }
            match token {
                "(" | "[" | "{" => {
                    open.push((here, nests));
                    nests += 1;
                }
                ")" | "]" | "}" => match open.pop() {
                    None => return Err(Diagnostic::error(here, format!("this `{token}` closes nothing"))),
                    Some((opener, _)) if closer(&text[opener.range()]) != token => {
                        return Err(unclosed(text, opener, here));
                    }
                    Some((_, outside)) => nests = outside,
                },
                ";" if open.is_empty() => {
                    statement_ends.push(here.end as usize);
                    nests = 0;
                }
                _ => nests += usize::from(token == self.nest.0),
            }
            tokens += usize::from(!token.trim().is_empty() && !token.starts_with("//"));
            if nests > MAX_NESTING {
                return Err(too_deep(here));
            }
            if tokens > MAX_TOKENS {
                return Err(too_long(here));
            }
            offset = here.end as usize;
        }
        let end = text.trim_end().len();
        open.pop().map_or(Ok(statement_ends), |(opener, _)| {
            Err(unclosed(text, opener, FileId::MAIN.span(end, end)))
        })
    }
}

fn word_or_character(text: &str) -> &str {
    let word = text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len());
    &text[..word.max(text.chars().next().map_or(0, char::len_utf8))]
}

fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

fn unclosed(text: &str, open: Span, at: Span) -> Diagnostic {
    let opener = &text[open.range()];
    Diagnostic::error(at, format!("expected `{}` to close this `{opener}`", closer(opener)))
        .label(format!("expected `{}`", closer(opener)))
        .secondary(open, format!("this `{opener}` is still open"))
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this is nested more than {MAX_NESTING} levels deep"))
        .label("the limit is reached here")
        .help("give inner parts names of their own")
}

pub fn too_long(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this program has more than {MAX_TOKENS} tokens"))
        .label("the limit is reached here")
}

/// A part that the grammar requires.
pub fn next<T>(parts: &mut impl Iterator<Item = T>) -> T {
    parts.next().expect("the grammar requires it")
}

pub fn span_of<R: RuleType>(pair: &Pair<R>) -> Span {
    FileId::MAIN.span(pair.as_span().start(), pair.as_span().end())
}

/// The length of the literal that `text` starts with, quotes and all, if it ends on its line.
pub fn quoted_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices().take_while(|&(_, character)| character != '\n');
    let (_, quote) = characters.next()?;
    loop {
        match characters.next()? {
            (_, '\\') => _ = characters.next(),
            (offset, character) if character == quote => return Some(offset + 1),
            _ => {}
        }
    }
}

/// The characters between a literal's quotes, which start at `offset` in the source.
pub fn unescape(text: &str, offset: usize) -> Result<String, Diagnostic> {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, escape)) = rest.split_once('\\') {
        let letter = escape.chars().next().unwrap_or(' ');
        let simple =
            "ntr0abfv\\'\"".find(letter).map(|index| (b"\n\t\r\0\x07\x08\x0c\x0b\\'\""[index].into(), 1));
        let digits = escape.get(1..5).filter(|digits| letter == 'u' && !digits.starts_with('+'));
        let coded = || Some((char::from_u32(u32::from_str_radix(digits?, 16).ok()?)?, 5));
        let Some((character, length)) = simple.or_else(coded) else {
            let start = offset + text.len() - escape.len() - 1;
            let help = match digits.map(|digits| u32::from_str_radix(digits, 16)) {
                Some(Ok(_)) => "this is half of a surrogate pair; write the character itself",
                _ => r#"the escapes are \n \t \r \0 \a \b \f \v \\ \' \" and \u with four hex digits"#,
            };
            let span = FileId::MAIN.span(start, start + 1 + letter.len_utf8());
            return Err(Diagnostic::error(span, "unknown escape").help(help));
        };
        plain += before;
        plain.push(character);
        rest = &escape[length..];
    }
    Ok(plain + rest)
}

/// An integer literal, or its negation.
pub fn integer(digits: &str, negated: bool, span: Span) -> Result<i32, Diagnostic> {
    let number = digits
        .parse::<i64>()
        .ok()
        .and_then(|number| i32::try_from(if negated { -number } else { number }).ok());
    number.ok_or_else(|| {
        Diagnostic::error(span, "this integer does not fit in 32 bits")
            .note("integers run from -2147483648 to 2147483647")
            .help("add `.0` to make it a float")
    })
}
