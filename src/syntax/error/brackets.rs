//! Errors about brackets that do not pair up.

use super::{describe, place, unseparated_statement};
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::syntax::scan::Tokens;
use crate::syntax::scan::items::partners;

/// Blames a bracket for the failure at token `at`, if one is to blame. `must_close` says that the
/// grammar allowed little else there.
pub fn unbalanced(tokens: Tokens, at: usize, must_close: bool, source: &Source) -> Option<Diagnostic> {
    let partners = partners(tokens);
    let is_stray = |index: usize| matches!(tokens.text(index), ")" | "]" | "}") && partners[index].is_none();
    let is_open = |&index: &usize| {
        matches!(tokens.text(index), "(" | "[" | "{")
            && partners[index].is_none_or(|close| close as usize >= at)
    };
    let misaligned = || misaligned_braces(tokens, &partners, source);

    let Some(open) = (0..at).rfind(is_open) else {
        // One `}` too many ends a function early, and the failure is at whatever follows it.
        let stray = (at..tokens.len()).find(|&index| is_stray(index))?;
        return Some(match misaligned() {
            Some((_, close)) if close < stray => closes_nothing(tokens, stray)
                .secondary(tokens.span(close), "by its indentation, this may be the extra one"),
            _ => closes_nothing(tokens, stray),
        });
    };
    if partners[open].is_some() && is_stray(at) {
        return Some(closes_nothing(tokens, at));
    }
    let is_end = matches!(tokens.text(at), "" | ")" | "]" | "}");
    if !(must_close || is_end || partners[open].is_none() && tokens.text(open) != "{") {
        return None;
    }
    Some(match (tokens.text(at), tokens.text(open), misaligned()) {
        ("", "{", Some((suspect, close))) => {
            unclosed(tokens, suspect, close).note("the indentation suggests that this is the one left open")
        }
        (_, "{", _) if !is_end && tokens.before(open) != "::" => unseparated_statement(tokens, at),
        _ if partners[open].is_some() && !is_end => unseparated(tokens, open, at),
        _ => unclosed(tokens, open, at),
    })
}

fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

fn unclosed(tokens: Tokens, open: usize, at: usize) -> Diagnostic {
    let (opener, closer) = (tokens.text(open), closer(tokens.text(open)));
    Diagnostic::error(place(tokens, at), format!("expected `{closer}` to close this `{opener}`"))
        .label(format!("expected `{closer}`"))
        .secondary(tokens.span(open), format!("this `{opener}` is still open"))
}

/// The bracket is closed further on, so what is missing is more likely a separator.
fn unseparated(tokens: Tokens, open: usize, at: usize) -> Diagnostic {
    let (opener, closer) = (tokens.text(open), closer(tokens.text(open)));
    let before_open = open.wrapping_sub(1);
    let wanted = match opener {
        "(" if tokens.before(before_open) == "fn" && tokens.is_name(at) => "expected `:`, `,` or `)`".into(),
        "[" if tokens.ends_operand(before_open) => "expected `]`".into(),
        _ => format!("expected `,` or `{closer}`"),
    };
    Diagnostic::error(tokens.span(at), format!("{wanted}, found {}", describe(tokens, at)))
        .label(wanted)
        .secondary(tokens.span(open), format!("inside this `{opener}`"))
}

fn closes_nothing(tokens: Tokens, at: usize) -> Diagnostic {
    Diagnostic::error(tokens.span(at), format!("this `{}` closes nothing", tokens.text(at)))
}

/// The first `}` that starts a line at another indentation than the line of its `{`, and that `{`.
fn misaligned_braces(tokens: Tokens, partners: &[Option<u32>], source: &Source) -> Option<(usize, usize)> {
    let indentation = |index: usize| {
        let line = source.line_range(source.position(tokens.span(index).start).line);
        source.text()[line].chars().take_while(|character| character.is_whitespace()).count()
    };
    (0..tokens.len())
        .filter(|&close| tokens.text(close) == "}" && tokens.starts_line(close))
        .filter_map(|close| Some((partners[close]? as usize, close)))
        .find(|&(open, close)| indentation(open) != indentation(close))
}
