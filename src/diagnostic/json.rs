//! A diagnostic as JSON, for editors. docs/commands.md describes the format.

use serde_json::{Value, json};

use super::{Details, Label, Severity};
use crate::source::Source;

pub fn to_json(diagnostic: &Details, source: &Source) -> Value {
    let position = |offset| {
        let position = source.position(offset);
        json!({ "line": position.line, "column": position.column })
    };
    let label = |label: &Label, primary: bool| {
        let (start, end) = (position(label.span.start), position(label.span.end));
        json!({ "primary": primary, "message": label.text, "start": start, "end": end })
    };
    let primary = diagnostic.primary.iter().map(|primary| label(primary, true));
    let labels: Vec<_> =
        primary.chain(diagnostic.secondary.iter().map(|other| label(other, false))).collect();
    let start = diagnostic.primary.as_ref().map(|primary| source.position(primary.span.start));
    json!({
        "severity": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        },
        "message": diagnostic.message,
        "file": source.name(),
        "line": start.map(|start| start.line),
        "column": start.map(|start| start.column),
        "labels": labels,
        "notes": diagnostic.notes,
        "help": diagnostic.helps,
    })
}
