//! Writes a run-time error for a person: the message, the source line, and a backtrace with recursion folded.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use mbt2wasm::Source;

use crate::failure::{Failure, Frame, Place};

/// The longest cycle of calls that is recognised as recursion.
const MAX_CYCLE: usize = 24;

/// A backtrace that folding leaves longer than twice this keeps so many entries from each end.
const ENTRIES_AT_EACH_END: usize = 12;

impl Failure {
    /// Where the program failed, if its module says.
    pub fn place(&self) -> Option<&Place> {
        self.frames.first()?.place.as_ref()
    }

    /// The whole report. `source` is the file that [`Failure::place`] names, if it is at hand.
    pub fn render(&self, source: Option<&Source>, colour: bool) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.message));
        if let Some(place) = self.place() {
            let (file, line) = (printable(&place.file), place.line as usize);
            group = match source.and_then(|source| excerpt(source, place)) {
                Some((text, at)) => {
                    let mark = AnnotationKind::Primary.span(at..at);
                    group.element(Snippet::source(text).path(file).line_start(line).annotation(mark))
                }
                None => group.element(Origin::path(file).line(line).char_column(place.column as usize)),
            };
        }
        let group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        format!("{}\n{}", renderer.render(&[group]), self.backtrace())
    }

    fn backtrace(&self) -> String {
        if self.frames.is_empty() {
            return String::new();
        }
        let entries = fold(&self.frames);
        let mut lines = vec!["backtrace, innermost call first:".to_string()];
        if entries.len() > 2 * ENTRIES_AT_EACH_END {
            let (inner, rest) = entries.split_at(ENTRIES_AT_EACH_END);
            let (middle, outer) = rest.split_at(rest.len() - ENTRIES_AT_EACH_END);
            lines.extend(inner.iter().map(Entry::to_string));
            lines.push(format!("  ... {} more", middle.iter().map(Entry::len).sum::<usize>()));
            lines.extend(outer.iter().map(Entry::to_string));
        } else {
            lines.extend(entries.iter().map(Entry::to_string));
        }
        if self.truncated {
            lines.push("  ... and more, too deep to record".into());
        }
        lines.join("\n") + "\n"
    }
}

/// The line of `place`, and the byte offset of its column. A file that has shrunk since may have neither.
fn excerpt<'a>(source: &'a Source, place: &Place) -> Option<(&'a str, usize)> {
    let text = source.line(place.line)?;
    let (at, _) = text.char_indices().nth(place.column.checked_sub(1)? as usize)?;
    Some((text, at))
}

/// A run of calls that the stack holds `times` times in a row.
struct Entry<'a> {
    cycle: &'a [Frame],
    times: usize,
}

impl Entry<'_> {
    fn len(&self) -> usize {
        self.cycle.len() * self.times
    }
}

fn fold(mut frames: &[Frame]) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    while !frames.is_empty() {
        let repetition = |length| {
            let cycle = frames.get(..length)?;
            let times = frames.chunks(length).take_while(|&chunk| chunk == cycle).count();
            (times > 2).then_some(Entry { cycle, times })
        };
        let entry = (1..=MAX_CYCLE).find_map(repetition).unwrap_or(Entry { cycle: &frames[..1], times: 1 });
        frames = &frames[entry.len()..];
        entries.push(entry);
    }
    entries
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.cycle.iter().map(|frame| format!("  {frame}")).collect();
        f.write_str(&lines.join("\n"))?;
        if self.times > 1 {
            match self.cycle.len() {
                1 => write!(f, " ({} times)", self.times)?,
                calls => write!(f, "\n  ... these {calls} calls, {} times in all", self.times)?,
            }
        }
        Ok(())
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.function))?;
        match &self.place {
            Some(Place { file, line, column }) => write!(f, " at {}:{line}:{column}", printable(file)),
            None => Ok(()),
        }
    }
}

/// Names come from the module, which must not get to steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
