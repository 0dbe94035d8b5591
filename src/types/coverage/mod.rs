//! Warns of a `match` that misses a case, and of an arm that no value reaches.

pub mod search;

use self::search::{Case, Coverage, ENDLESS, Family, Pattern};
use super::typed::{ExprKind, PatternId, PatternKind, Program, Type, TypeKind, Variant};
use crate::diagnostic::Diagnostics;
use crate::source::{Files, Span};

pub(super) fn check(program: &Program, files: &Files, diagnostics: &mut Diagnostics) {
    let mut coverage = Coverage::new(diagnostics);
    for expr in program.exprs.values() {
        if let ExprKind::Match(scrutinee, arms) = &expr.kind
            && !files.is_library(expr.span.file)
        {
            let scrutinee = &program.exprs[*scrutinee];
            let arm = |id| (program.patterns[id].span, vec![pattern(program, id)]);
            let arms: Vec<_> = arms.iter().map(|it| arm(it.pattern)).collect();
            coverage.check(Span { end: scrutinee.span.end, ..expr.span }, (program, scrutinee.ty), &arms);
        }
    }
}

fn pattern(program: &Program, id: PatternId) -> Pattern<(&Program, Type)> {
    let (case, fields) = match &program.patterns[id].kind {
        PatternKind::Wildcard | PatternKind::Bind(_) => return Pattern::Any,
        PatternKind::Tuple(parts) => (0, &parts[..]),
        PatternKind::Variant(position, fields) => (*position as Case, &fields[..]),
        &PatternKind::Bool(value) => (value.into(), &[][..]),
        &PatternKind::Int(value) => (value.into(), &[][..]),
    };
    let fields = fields.iter().map(|&field| pattern(program, field)).collect();
    Pattern::Case((program, program.patterns[id].ty), case, fields)
}

impl Family for (&Program, Type) {
    const ARM: &'static str = "arm";

    fn cases(self) -> Case {
        let (program, ty) = self;
        match program.types[ty] {
            TypeKind::Tuple(_) => 1,
            TypeKind::Bool => 2,
            TypeKind::Enum(id, _) => program.enums[id].variants.len() as Case,
            _ => ENDLESS,
        }
    }

    fn show(self, case: Case, field: &dyn Fn(usize) -> String) -> String {
        let (program, ty) = self;
        let fields = |count| (0..count).map(field).collect::<Vec<_>>().join(", ");
        match &program.types[ty] {
            TypeKind::Tuple(parts) => format!("({})", fields(parts.len())),
            TypeKind::Bool => (case == 1).to_string(),
            &TypeKind::Enum(id, _) => match &program.enums[id].variants[case as usize] {
                Variant { name, fields: none, .. } if none.is_empty() => name.clone(),
                Variant { name, fields: some, .. } => format!("{name}({})", fields(some.len())),
            },
            _ => case.to_string(),
        }
    }

    fn show_arm(pattern: &str) -> String {
        format!("{pattern} => …")
    }
}
