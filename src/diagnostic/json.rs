//! A diagnostic as JSON, for editors. docs/commands.md describes the format.

use serde_json::{Value, json};

use super::{Details, Label, Severity, Sources};

pub(super) fn to_json(diagnostic: &Details, sources: Sources) -> Value {
    let source = diagnostic.primary.as_ref().map_or(sources.main, |primary| sources.get(primary.span.file));
    let label = |label: &Label, primary: bool| {
        let own = sources.get(label.span.file);
        let [start, end] = [label.span.start, label.span.end].map(|offset| {
            let position = own.position(offset);
            json!({ "line": position.line, "column": position.column })
        });
        let mut object = json!({ "primary": primary, "message": label.text, "start": start, "end": end });
        if own.name() != source.name() {
            object["file"] = own.name().into();
        }
        object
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
