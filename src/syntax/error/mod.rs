//! Puts a failure to parse into words: what was expected, what was found, and what may have been meant.

mod brackets;
pub mod foreign;
mod habits;

use pest::error::{ErrorVariant, InputLocation};

use super::grammar::{Failure, Rule};
use super::scan::{Kind, Tokens, too_deep};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// The index of the token where pest could go no further.
pub fn token_at(failure: &Failure, tokens: Tokens) -> usize {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = failure.location;
    tokens.index_at(offset)
}

pub fn explain(failure: &Failure, tokens: Tokens, source: &Source) -> Diagnostic {
    let at = token_at(failure, tokens);
    let ErrorVariant::ParsingError { positives: tried, .. } = &failure.variant else {
        // pest's only other failure is to run out of stack.
        return too_deep(tokens.span(at));
    };
    let hint = habits::hint(tokens, at).or_else(|| foreign::hint(tokens, at));
    hint.unwrap_or_else(|| expected(tried, tokens, at, source))
}

/// What to ask for when pest tried a rule. Most rules that it tries are optional, so the first
/// entry that it tried is the one that the program cannot do without.
const WANTED: &[(&[Rule], &str)] = &[
    (&[Rule::attribute], "a function after the attribute"),
    (&[Rule::ARROW], "`=>`"),
    (&[Rule::COLON], "`:`"),
    (&[Rule::parameters], "`(` and the parameters"),
    (&[Rule::semicolon], "a statement"),
    (&[Rule::expression, Rule::line_expression, Rule::prefix], "an expression"),
    (&[Rule::block, Rule::arms, Rule::fields, Rule::variants], "`{`"),
    (&[Rule::parenthesised], "`(`"),
    (&[Rule::ty, Rule::line_ty], "a type"),
    (&[Rule::pattern, Rule::line_pattern, Rule::arm], "a pattern"),
    (&[Rule::number], "a number"),
    (&[Rule::name, Rule::field, Rule::parameter], "a name"),
    (&[Rule::EQUALS], "`=`"),
];

fn expected(rules: &[Rule], tokens: Tokens, at: usize, source: &Source) -> Diagnostic {
    let tried = |rule: &Rule| rules.contains(rule);
    let is_top_level = tried(&Rule::item);
    let is_after_operand = tried(&Rule::operator) || tried(&Rule::member);
    let wanted = WANTED.iter().find(|(rules, _)| rules.iter().any(tried)).map(|(_, wanted)| *wanted);
    // What follows a complete expression is a matter of separators, unless a body has to.
    let wanted = wanted.filter(|&wanted| !is_after_operand || wanted == "`{`");
    let may_close =
        wanted.is_none() || [Rule::CLOSE_PAREN, Rule::CLOSE_BRACKET, Rule::CLOSE_BRACE].iter().any(tried);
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
        Some("a statement") if tokens.text(at) == "else" => return unseparated_statement(tokens, at),
        Some(wanted) => wanted,
        None => return unseparated_statement(tokens, at),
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

/// A statement is complete, and what follows neither continues it nor ends it.
fn unseparated_statement(tokens: Tokens, at: usize) -> Diagnostic {
    if tokens.text(at) == "else" {
        return Diagnostic::error(tokens.span(at), "this `else` has no `if`")
            .help("`else` comes straight after the `}` of an `if`, with no `;` between");
    }
    if !tokens.starts_operand(at) && !matches!(tokens.text(at), "let" | "fn") {
        let wanted = "expected an operator or the end of the statement";
        return Diagnostic::error(tokens.span(at), format!("{wanted}, found {}", describe(tokens, at)))
            .label(wanted);
    }
    let message = format!("expected `;` or a new line before {}", describe(tokens, at));
    let diagnostic = Diagnostic::error(tokens.span(at), message)
        .label("this starts something new")
        .secondary(tokens.span(at - 1), "after this");
    let starts_statement = tokens.starts_line(at - 1) || matches!(tokens.before(at - 1), "{" | "}" | ";");
    let word = tokens.before(at);
    if !starts_statement || !tokens.is_name(at - 1) || word.starts_with(char::is_uppercase) {
        return diagnostic;
    }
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
        return tokens.span(at - 1).at_end();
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
