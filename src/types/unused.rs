//! Warns of names that are never used, and of values that are computed and dropped.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::mention::{Item, Mention};
use super::typed::{Comparison, Expr, ExprKind, Local, LocalId, Program, Startup, Statement, Type, TypeKind};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Files, Span};

/// How many variants are compared with a name that may be a misspelt one.
const MOST_CANDIDATES: usize = 100;

pub(super) fn check(program: &Program, mentions: &[Mention], files: &Files, diagnostics: &mut Diagnostics) {
    let warnings = items(program, mentions).into_iter().chain(locals(program)).chain(dropped_values(program));
    for warning in warnings.filter(|warning| !warning.span().is_some_and(|span| files.is_library(span.file)))
    {
        diagnostics.push(warning);
    }
}

fn unused(name: &str, span: Span) -> Option<Diagnostic> {
    (!name.starts_with('_')).then(|| {
        Diagnostic::warning(span, format!("`{name}` is never used"))
            .help(format!("remove it, or name it `_{name}`"))
    })
}

fn items(program: &Program, mentions: &[Mention]) -> Vec<Diagnostic> {
    let run = program.startup.iter().filter_map(|step| match *step {
        Startup::Run(function) => Some(Item::Function(function)),
        Startup::Initialise(..) => None,
    });
    let mentioned = mentions.iter().filter(|mention| mention.from != mention.to).map(|mention| mention.to);
    let used: FxHashSet<_> = mentioned.chain(run).collect();
    let functions = program.functions.iter().map(|(id, it)| (Item::Function(id), &it.name, it.span));
    let globals = program.globals.iter().map(|(id, it)| (Item::Global(id), &it.name, it.span));
    let idle = functions.chain(globals).filter(|(item, ..)| !used.contains(item));
    idle.filter_map(|(_, name, span)| unused(name, span)).collect()
}

fn statements(program: &Program) -> impl Iterator<Item = &Statement> {
    program.exprs.values().flat_map(|expr| match &expr.kind {
        ExprKind::Block(statements, _) => statements.as_slice(),
        _ => &[],
    })
}

fn locals(program: &Program) -> Vec<Diagnostic> {
    // A function's calls to itself are no use of it.
    let mut bodies: SecondaryMap<LocalId, Span> = SecondaryMap::new();
    for statement in statements(program) {
        if let Statement::Function(local, lambda) = statement {
            bodies[*local] = program.exprs[lambda.body].span;
        }
    }
    let mut used = EntitySet::new();
    for expr in program.exprs.values() {
        if let ExprKind::Local(local) = expr.kind
            && expr.span.start >= bodies[local].end
        {
            used.insert(local);
        }
    }
    let idle = program.locals.iter().filter(|&(id, _)| !used.contains(id));
    idle.filter_map(|(_, local)| mistaken_variant(program, local).or_else(|| unused(&local.name, local.span)))
        .collect()
}

/// A pattern that was meant as a variant, but binds a name.
fn mistaken_variant(program: &Program, Local { name, span, ty, .. }: &Local) -> Option<Diagnostic> {
    let TypeKind::Enum(id, _) = program.types[*ty] else { return None };
    let variants =
        program.enums[id].variants.iter().take(MOST_CANDIDATES).map(|variant| variant.name.as_str());
    name.starts_with(char::is_uppercase).then(|| {
        Diagnostic::warning(*span, format!("`{name}` is not a variant of `{}`", program.enums[id].name))
            .label("this is a new name, so it matches everything")
            .suggest(name, variants)
    })
}

fn dropped_values(program: &Program) -> impl Iterator<Item = Diagnostic> {
    statements(program).filter_map(|statement| {
        let Statement::Expr(expr) = statement else { return None };
        let Expr { kind, ty, span } = &program.exprs[*expr];
        let help = match (kind, &program.types[*ty]) {
            (ExprKind::Call(..), _) => return None,
            _ if *ty == Type::UNIT => return None,
            (ExprKind::Compare(Comparison::Equal, ..), _) => "`==` compares; assign with `=`",
            (_, TypeKind::Function(..)) => "this is a function; call it with `(…)`",
            _ => "if that is meant, write `let _ = …;`",
        };
        Some(Diagnostic::warning(*span, "this value is dropped").help(help))
    })
}
