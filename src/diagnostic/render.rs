//! Diagnostics as text for people, in the style of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Details, Label, Severity};
use crate::source::{Source, Span};

/// Nobody reads more messages than this in one run.
const MOST_SHOWN: usize = 100;

/// An excerpt of more bytes than this is slow to lay out, so only its place is given.
const LONGEST_EXCERPT: usize = 200_000;

pub fn render(diagnostics: &[&Details], source: &Source, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let shown = diagnostics.iter().take(MOST_SHOWN);
    let mut parts: Vec<_> = shown.map(|details| renderer.render(&[group(details, source)]) + "\n").collect();
    if diagnostics.len() > MOST_SHOWN {
        parts.push(format!("and {} more that are not shown\n", diagnostics.len() - MOST_SHOWN));
    }
    parts.join("\n")
}

fn group<'a>(details: &'a Details, source: &'a Source) -> Group<'a> {
    let level = match details.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let group = Group::with_title(level.primary_title(&details.message));
    let group = match &details.primary {
        None => group.element(Origin::path(source.name())),
        Some(primary) => match excerpt(primary, &details.secondary, source)
            .or_else(|| excerpt(primary, &[], source))
        {
            Some(snippet) => group.element(snippet),
            None => {
                let start = source.position(primary.span.start);
                group.element(
                    Origin::path(source.name()).line(start.line as usize).char_column(start.column as usize),
                )
            }
        },
    };
    group
        .elements(details.notes.iter().map(|note| Level::NOTE.message(note)))
        .elements(details.helps.iter().map(|help| Level::HELP.message(help)))
}

/// The lines that the labels touch, unless they are too long.
fn excerpt<'a>(
    primary: &'a Label,
    secondary: &'a [Label],
    source: &'a Source,
) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
    let covered = secondary.iter().fold(primary.span, |span, label| span.to(label.span));
    let first_line = source.position(covered.start).line;
    let lines = source.line_span(first_line).to(source.line_span(source.position(covered.end).line));
    if lines.range().len() > LONGEST_EXCERPT {
        return None;
    }
    let annotate = |kind: AnnotationKind, label: &'a Label| {
        let within = |offset: u32| offset.min(lines.end) - lines.start;
        let span = Span { start: within(label.span.start), end: within(label.span.end) };
        kind.span(span.range()).label((!label.text.is_empty()).then_some(label.text.as_str()))
    };
    let snippet = Snippet::source(source.slice(lines)).path(source.name()).line_start(first_line as usize);
    let others = secondary.iter().map(|label| annotate(AnnotationKind::Context, label));
    Some(snippet.annotation(annotate(AnnotationKind::Primary, primary)).annotations(others))
}
