//! Diagnostics as text for people, in the style of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Details, Label, Severity, Sources};
use crate::source::Source;

/// Nobody reads more messages than this in one run.
const MOST_SHOWN: usize = 100;

/// An excerpt of more bytes than this is slow to lay out, so only its place is given.
const LONGEST_EXCERPT: usize = 200_000;

pub(super) fn render(diagnostics: &[&Details], sources: Sources, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let shown = diagnostics.iter().take(MOST_SHOWN);
    let mut parts: Vec<_> = shown.map(|details| renderer.render(&[group(details, sources)]) + "\n").collect();
    if diagnostics.len() > MOST_SHOWN {
        parts.push(format!("and {} more that are not shown\n", diagnostics.len() - MOST_SHOWN));
    }
    parts.join("\n")
}

fn group<'a>(details: &'a Details, sources: Sources<'a>) -> Group<'a> {
    let level = match details.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let group = Group::with_title(level.primary_title(&details.message));
    let group = match &details.primary {
        None => group.element(Origin::path(sources.main.name())),
        Some(primary) => with_places(group, primary, &details.secondary, sources),
    };
    group
        .elements(details.notes.iter().map(|note| Level::NOTE.message(note)))
        .elements(details.helps.iter().map(|help| Level::HELP.message(help)))
}

/// One excerpt for the primary label's file, and one more for each label in another.
fn with_places<'a>(
    group: Group<'a>,
    primary: &'a Label,
    others: &'a [Label],
    sources: Sources<'a>,
) -> Group<'a> {
    let source = sources.get(primary.span.file);
    let others = others.iter().map(|label| (AnnotationKind::Context, label));
    let (beside, elsewhere): (Vec<_>, _) =
        others.partition(|(_, label)| label.span.file == primary.span.file);
    let alone = [(AnnotationKind::Primary, primary)];
    let group = match excerpt(&[&alone[..], &beside].concat(), source).or_else(|| excerpt(&alone, source)) {
        Some(snippet) => group.element(snippet),
        None => {
            let start = source.position(primary.span.start);
            group.element(
                Origin::path(source.name()).line(start.line as usize).char_column(start.column as usize),
            )
        }
    };
    group
        .elements(elsewhere.into_iter().filter_map(|other| excerpt(&[other], sources.get(other.1.span.file))))
}

/// The lines that the labels touch, unless they are too long.
fn excerpt<'a>(
    labels: &[(AnnotationKind, &'a Label)],
    source: &'a Source,
) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
    let covered = labels.iter().map(|(_, label)| label.span).reduce(|all, span| all.to(span))?;
    let first_line = source.position(covered.start).line;
    let lines = source.line_range(first_line).start..source.line_range(source.position(covered.end).line).end;
    if lines.len() > LONGEST_EXCERPT {
        return None;
    }
    let annotate = |&(kind, label): &(AnnotationKind, &'a Label)| {
        let within = |offset: u32| lines.end.min(offset as usize) - lines.start;
        let range = within(label.span.start)..within(label.span.end);
        kind.span(range).label((!label.text.is_empty()).then_some(label.text.as_str()))
    };
    let snippet = Snippet::source(&source.text()[lines.clone()]).path(source.name());
    Some(snippet.line_start(first_line as usize).annotations(labels.iter().map(annotate)))
}
