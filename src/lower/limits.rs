//! The sizes past which a program is refused, because some target could not run it.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// Engines allow 1,000 parameters. The rest is room for captures.
const MAX_PARAMS: usize = 900;

/// Engines allow 10,000 fields. The rest is room for a back end's own.
const MAX_FIELDS: usize = 9_000;

/// Engines allow a million types, and a back end needs several for some shapes.
const MAX_SHAPES: usize = 250_000;

/// A few lines of generic code can ask for exponentially many instances.
const MAX_GENERIC_EXPRESSIONS: usize = 1_000_000;

/// Remembers the first limit that is passed, so that lowering need not stop in the middle.
#[derive(Default)]
pub struct Limits {
    generic_expressions: usize,
    refusal: Option<Diagnostic>,
}

impl Limits {
    pub fn verdict(&mut self) -> Result<(), Diagnostic> {
        self.refusal.take().map_or(Ok(()), Err)
    }

    pub fn params(&mut self, count: usize, span: Span) {
        self.require(count <= MAX_PARAMS, || {
            Diagnostic::error(span, format!("a function can have at most {MAX_PARAMS} parameters"))
                .label(format!("this needs {count}"))
                .help("pass them in an array or a struct")
        });
    }

    pub fn fields(&mut self, count: usize, span: Span) {
        self.require(count <= MAX_FIELDS, || {
            Diagnostic::error(span, format!("a value can have at most {MAX_FIELDS} fields"))
                .label(format!("this needs {count}"))
                .help("use an array")
        });
    }

    pub fn captures(&mut self, count: usize, span: Span) {
        self.require(count <= MAX_FIELDS, || {
            Diagnostic::error(
                span,
                format!("a function can use at most {MAX_FIELDS} variables from around it"),
            )
            .label(format!("this uses {count}"))
            .help("put them in an array")
        });
    }

    pub fn shapes(&mut self, count: usize, span: Span) {
        self.require(count <= MAX_SHAPES, || {
            Diagnostic::error(span, format!("a program can have at most {MAX_SHAPES} different types"))
                .label("this needs more")
                .note("a generic type counts once for each list of type arguments")
        });
    }

    pub fn count_generic_expression(&mut self, span: Span) {
        self.generic_expressions += 1;
        self.require(self.generic_expressions <= MAX_GENERIC_EXPRESSIONS, || {
            Diagnostic::error(span, "generic functions are used at too many different types")
                .label(format!("their copies pass {MAX_GENERIC_EXPRESSIONS} expressions here"))
                .note("a generic function is compiled once for each list of type arguments")
        });
    }

    fn require(&mut self, holds: bool, refusal: impl FnOnce() -> Diagnostic) {
        if !holds {
            self.refusal.get_or_insert_with(refusal);
        }
    }
}
