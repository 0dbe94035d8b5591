//! Puts a failure to parse into words: what was expected, what was found, and what may have been meant.

mod brackets;
mod foreign;
mod habits;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::Rule;
use super::token::{Kind, Tokens};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// Why an item did not parse.
pub enum Failure {
    /// None of these rules matches at this offset, and nothing gets further.
    Expected {
        offset: u32,
        rules: Vec<Rule>,
    },
    /// A statement ends here, and the next follows on the same line.
    MissingSeparator {
        offset: u32,
    },
    Explained(Diagnostic),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Explained(diagnostic)
    }
}

impl Failure {
    /// `start` is the offset in the source of the text that pest read.
    pub fn from_pest(error: Error<Rule>, start: u32) -> Self {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let offset = start + offset as u32;
        match error.variant {
            ErrorVariant::ParsingError { positives, .. } => Self::Expected { offset, rules: positives },
            ErrorVariant::CustomError { .. } => super::too_deep(Span { start: offset, end: offset }).into(),
        }
    }
}

pub fn explain(failure: Failure, tokens: Tokens, source: &Source) -> Diagnostic {
    let (offset, rules) = match failure {
        Failure::Explained(diagnostic) => return diagnostic,
        Failure::MissingSeparator { offset } => (offset, None),
        Failure::Expected { offset, rules } => (offset, Some(rules)),
    };
    let at = tokens.at_offset(offset);
    let hint = habits::hint(tokens, at).or_else(|| foreign::hint(tokens, at));
    hint.unwrap_or_else(|| match rules {
        Some(rules) => expected(&rules, tokens, at, source),
        None => missing_separator(tokens, at),
    })
}

/// What to ask for when pest tried a rule. Most rules that it tries are optional, so the first
/// entry that it tried is the one that the program cannot do without.
const WANTED: &[(&[Rule], &str)] = &[
    (&[Rule::equals], "`=`"),
    (&[Rule::fat_arrow], "`=>`"),
    (&[Rule::colon], "`:`"),
    (&[Rule::parameters], "`(` and the parameters"),
    (&[Rule::block, Rule::arms, Rule::fields, Rule::variants], "`{`"),
    (&[Rule::parenthesised], "`(`"),
    (&[Rule::expression, Rule::operand], "an expression"),
    (&[Rule::ty], "a type"),
    (&[Rule::pattern, Rule::arm], "a pattern"),
    (&[Rule::number], "a number"),
    (&[Rule::name, Rule::field], "a name"),
    (&[Rule::statement], "a statement"),
];

fn expected(rules: &[Rule], tokens: Tokens, at: usize, source: &Source) -> Diagnostic {
    let tried = |rule: &Rule| rules.contains(rule);
    let is_top_level = tried(&Rule::item);
    let may_close = [Rule::close_paren, Rule::close_bracket, Rule::close_brace].iter().any(tried);
    let wanted = WANTED.iter().find(|(rules, _)| rules.iter().any(tried)).map(|(_, wanted)| *wanted);
    if (is_top_level || may_close)
        && let Some(diagnostic) = brackets::unbalanced(tokens, at, is_top_level || wanted.is_none(), source)
    {
        return diagnostic;
    }
    let found = describe(tokens, at);
    let wanted = match wanted {
        _ if is_top_level => {
            return Diagnostic::error(
                tokens.span(at),
                format!("expected `fn`, `let`, `struct` or `enum`, found {found}"),
            )
            .label("this is outside every function")
            .help("statements go inside `fn main { … }`");
        }
        Some("a pattern") if matches!(tokens.before(at), "let" | "mut") => "a name",
        Some("a statement") if tokens.text(at) == "else" => {
            return Diagnostic::error(tokens.span(at), "this `else` has no `if`")
                .help("`else` comes straight after the `}` of an `if`, with no `;` between");
        }
        Some("a statement") if tokens.ends_operand(at - 1) => "an operator or the end of the statement",
        Some(wanted) => wanted,
        None => "something else",
    };
    let diagnostic = Diagnostic::error(place(tokens, at), format!("expected {wanted}, found {found}"));
    let diagnostic = diagnostic.label(format!("expected {wanted}"));
    match wanted {
        "a name" if tokens.kind(at) == Some(Kind::Word) => {
            diagnostic.help(format!("`{}` is a keyword, so it cannot be a name", tokens.text(at)))
        }
        "`{`" if tokens.starts_operand(at) => diagnostic.help("a body goes in braces, however short it is"),
        _ => diagnostic,
    }
}

fn missing_separator(tokens: Tokens, at: usize) -> Diagnostic {
    let message = format!("expected `;` or a new line before {}", describe(tokens, at));
    let diagnostic = Diagnostic::error(tokens.span(at), message)
        .label("this starts something new")
        .secondary(tokens.span(at - 1), "after this");
    let starts_statement = tokens.starts_line(at - 1) || matches!(tokens.before(at - 1), "{" | "}" | ";");
    if !starts_statement || !tokens.is_name(at - 1) {
        return diagnostic;
    }
    let word = tokens.before(at);
    match crate::diagnostic::did_you_mean(word, ["let", "fn", "if", "else", "while", "match", "return"]) {
        Some(keyword) => diagnostic.help(format!("did you mean `{keyword}`?")),
        None => diagnostic.help("a call needs parentheses around its arguments: `f(x)`"),
    }
}

/// Where to point when something is missing before a token: at it, or at the end of the line before.
fn place(tokens: Tokens, at: usize) -> Span {
    let moved_on =
        tokens.starts_line(at) && matches!(tokens.text(at), "let" | "fn" | "}" | "if" | "while" | "return");
    if at > 0 && moved_on {
        let end = tokens.span(at - 1).end;
        return Span { start: end, end };
    }
    tokens.span(at)
}

fn describe(tokens: Tokens, at: usize) -> String {
    let rest = &tokens.source_text()[tokens.span(at).start as usize..];
    match tokens.text(at) {
        "" if rest.trim().is_empty() => "the end of the file".into(),
        "" => "the end of the definition".into(),
        text if text.len() > 40 => "a long word".into(),
        text => format!("`{text}`"),
    }
}
