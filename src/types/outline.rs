//! `--emit types`: every definition of a program, with the type that it was given or inferred.

use cranelift_entity::EntitySet;

use super::typed::{ExprKind, Lambda, LocalId, Program, Startup, Statement, Type};
use crate::source::Span;

enum Definition<'a> {
    /// A struct, an enum or an import: the whole line.
    Line(String),
    Function(&'a str, Option<&'a [String]>, &'a Lambda),
    Value(&'static str, &'a str, Type),
}

/// One line a definition, in source order, each indented under the one that holds it.
pub fn outline(program: &Program) -> String {
    let mut definitions = declarations(program);
    definitions.extend(code(program));
    definitions.sort_by_key(|(span, _)| span.at_start());

    let (mut text, mut open_until, mut type_params) = (String::new(), Vec::new(), &[][..]);
    for (span, definition) in definitions {
        while open_until.pop_if(|end| *end <= span.at_start()).is_some() {}
        let line = match definition {
            Definition::Line(line) => line,
            Definition::Value(keyword, name, ty) => {
                format!("{keyword} {name}: {}", program.show(ty, type_params))
            }
            Definition::Function(name, own, lambda) => {
                type_params = own.unwrap_or(type_params);
                let params = lambda.params.iter().map(|&param| &program.locals[param]);
                let params =
                    join(params.map(|it| format!("{}: {}", it.name, program.show(it.ty, type_params))), ", ");
                let result = program.show(lambda.result, type_params);
                format!("fn{} {name}({params}) -> {result}", brackets(own.unwrap_or_default()))
            }
        };
        text += &format!("{}{line}\n", "  ".repeat(open_until.len()));
        open_until.push(span.at_end());
    }
    text
}

fn declarations(program: &Program) -> Vec<(Span, Definition<'_>)> {
    let structs = program.structs.values().map(|it| {
        let fields = it
            .fields
            .iter()
            .map(|field| format!("{}: {}", field.name, program.show(field.ty, &it.type_params)));
        (it.span, format!("struct {}{} {{ {} }}", it.name, brackets(&it.type_params), join(fields, "; ")))
    });
    let enums = program.enums.values().map(|it| {
        let variants = it.variants.iter().map(|variant| {
            let fields = join(variant.fields.iter().map(|&ty| program.show(ty, &it.type_params)), ", ");
            if fields.is_empty() { variant.name.clone() } else { format!("{}({fields})", variant.name) }
        });
        (it.span, format!("enum {}{} {{ {} }}", it.name, brackets(&it.type_params), join(variants, "; ")))
    });
    let externs = program
        .externs
        .values()
        .map(|it| (Span::default(), format!("extern {}: {}", it.name, program.show(it.ty, &[]))));
    externs.chain(structs).chain(enums).map(|(span, line)| (span, Definition::Line(line))).collect()
}

/// Functions and values. Each span runs from the name to the end of what the definition holds.
fn code(program: &Program) -> Vec<(Span, Definition<'_>)> {
    let mut definitions = Vec::new();
    let mut shown: EntitySet<LocalId> = EntitySet::new();
    let mut functions: Vec<_> = program
        .functions
        .values()
        .map(|it| (it.span, &it.name, Some(&it.type_params[..]), &it.lambda))
        .collect();
    for expr in program.exprs.values() {
        let ExprKind::Block(statements, _) = &expr.kind else { continue };
        for statement in statements {
            if let Statement::Function(local, lambda) = statement {
                shown.insert(*local);
                functions.push((program.locals[*local].span, &program.locals[*local].name, None, lambda));
            }
        }
    }
    for (span, name, type_params, lambda) in functions {
        shown.extend(lambda.params.iter().copied());
        definitions.push((
            span.to(program.exprs[lambda.body].span),
            Definition::Function(name, type_params, lambda),
        ));
    }
    for &step in &program.startup {
        if let Startup::Initialise(global, value) = step {
            let it = &program.globals[global];
            definitions
                .push((it.span.to(program.exprs[value].span), Definition::Value("let", &it.name, it.ty)));
        }
    }
    for (_, it) in program.locals.iter().filter(|&(local, _)| !shown.contains(local)) {
        definitions
            .push((it.span, Definition::Value(if it.mutable { "let mut" } else { "let" }, &it.name, it.ty)));
    }
    definitions
}

fn brackets(type_params: &[String]) -> String {
    if type_params.is_empty() { String::new() } else { format!("[{}]", type_params.join(", ")) }
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}
