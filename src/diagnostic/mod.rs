//! Errors and warnings: what is wrong, where, and what to do about it.

mod json;
mod render;
mod suggest;

pub use suggest::did_you_mean;

use crate::source::{FileId, Files, Source, Span};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// One error or warning, built as `Diagnostic::error(span, "…").label("…").help("…")`.
///
/// It is boxed so that a `Result` that may hold one stays small.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    severity: Severity,
    message: String,
    primary: Option<Label>,
    secondary: Vec<Label>,
    notes: Vec<String>,
    helps: Vec<String>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, Some(span), message.into())
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(span), message.into())
    }

    /// An error about the whole file, with no place in it.
    pub fn file_error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, None, message.into())
    }

    fn new(severity: Severity, span: Option<Span>, message: String) -> Self {
        let primary = span.map(|span| Label { span, text: String::new() });
        Self(Box::new(Details {
            severity,
            message,
            primary,
            secondary: vec![],
            notes: vec![],
            helps: vec![],
        }))
    }

    /// Sets the words under the diagnostic's own span.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        if let Some(primary) = &mut self.0.primary {
            primary.text = text.into();
        }
        self
    }

    /// Marks another place that explains the first.
    pub fn secondary(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.secondary.push(Label { span, text: text.into() });
        self
    }

    /// Adds a fact.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(text.into());
        self
    }

    /// Adds something to try.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.helps.push(text.into());
        self
    }

    /// Adds "did you mean …?" if one of the candidates is near `name`.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match did_you_mean(name, candidates) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub fn span(&self) -> Option<Span> {
        self.0.primary.as_ref().map(|label| label.span)
    }
}

/// The errors and warnings of one compilation.
///
/// ```
/// use mbt2wasm::{Options, Source};
///
/// let source = Source::new("typo.mbt", "fn main { print_int(1 +) }");
/// let errors = mbt2wasm::check(&source, &Options::default()).unwrap_err();
/// assert!(errors.render(&source, false).contains("typo.mbt:1:24"));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    files: Files,
}

impl Diagnostics {
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        self.list.push(diagnostic);
    }

    pub(crate) fn count_errors(&self) -> usize {
        self.errors
    }

    /// Keeps the files that the spans are in.
    pub(crate) fn in_files(self, files: &Files) -> Self {
        Self { files: files.clone(), ..self }
    }

    /// Drops the warnings. Those of a program that has errors may only follow from them.
    pub(crate) fn only_errors(mut self) -> Self {
        self.list.retain(Diagnostic::is_error);
        self
    }

    /// How many errors and warnings there are.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there is nothing to report.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether any of them is an error.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Text for people, with excerpts of the source, and with ANSI colours if `colour` is set.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        render::render(&self.in_order(), Sources { main: source, others: &self.files }, colour)
    }

    pub(crate) fn render_in(&self, files: &Files) -> String {
        render::render(&self.in_order(), Sources { main: &files[FileId::MAIN], others: files }, false)
    }

    /// Text for editors: one JSON object a line.
    pub fn to_json(&self, source: &Source) -> String {
        let sources = Sources { main: source, others: &self.files };
        self.in_order().iter().map(|diagnostic| format!("{}\n", json::to_json(diagnostic, sources))).collect()
    }

    /// Errors before warnings, each from the top of the file down.
    fn in_order(&self) -> Vec<&Details> {
        let mut all: Vec<_> = self.list.iter().collect();
        all.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.span().map(Span::at_start)));
        all.into_iter().map(|diagnostic| &*diagnostic.0).collect()
    }
}

/// The text behind each span. The main file is the one that the caller gives.
#[derive(Clone, Copy)]
struct Sources<'a> {
    main: &'a Source,
    others: &'a Files,
}

impl<'a> Sources<'a> {
    fn get(self, file: FileId) -> &'a Source {
        if file == FileId::MAIN { self.main } else { &self.others[file] }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::from_iter([diagnostic])
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(diagnostics: I) -> Self {
        let mut all = Self::default();
        for diagnostic in diagnostics {
            all.push(diagnostic);
        }
        all
    }
}

/// The messages alone, one a line. [`Diagnostics::render`] adds their places.
impl std::fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let messages: Vec<_> = self.in_order().iter().map(|details| details.message.as_str()).collect();
        f.write_str(&messages.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}
