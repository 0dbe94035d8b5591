//! Replaces the unifier's types throughout the tree with interned ones.

use cranelift_entity::SecondaryMap;

use super::*;
use crate::types::unify::MAX_TYPE_DEPTH;

struct Interner<'a> {
    unifier: &'a mut Unifier,
    table: &'a mut TypeTable,
    /// Each type's interned form, and its depth.
    done: SecondaryMap<Type, Option<(Type, usize)>>,
    /// What a type that nothing settled becomes.
    unsettled: TypeKind,
    /// The first place whose type is too deep.
    too_deep: Option<Span>,
}

impl Interner<'_> {
    fn replace(&mut self, ty: &mut Type, span: Span) {
        let (interned, depth) = self.intern(*ty, 0);
        *ty = interned;
        if depth > MAX_TYPE_DEPTH {
            self.too_deep.get_or_insert(span);
        }
    }

    fn intern(&mut self, ty: Type, above: usize) -> (Type, usize) {
        let ty = self.unifier.representative(ty);
        if let Some(done) = self.done[ty] {
            return done;
        }
        if above > MAX_TYPE_DEPTH {
            return (Type::UNIT, above);
        }
        let kind = self.unifier.head(ty).known().unwrap_or_else(|| self.unsettled.clone());
        let mut depth = 0;
        let kind = kind.map(|part| {
            let (part, below) = self.intern(part, above + 1);
            depth = depth.max(below + 1);
            part
        });
        *self.done[ty].insert((self.table.intern(kind), depth))
    }
}

impl Checker<'_> {
    pub(super) fn finish(&mut self) {
        // No value of a type that nothing settled is ever looked at, so the cheapest type will do.
        let has_errors = self.diagnostics.has_errors();
        if let Some(span) = self.intern_types(if has_errors { TypeKind::Error } else { TypeKind::Unit }) {
            self.too_large(span);
            // The passes that follow recurse over types.
            (self.program, self.mentions) = Default::default();
        }
        let program = &self.program;
        let escaped = program.globals.values().filter(|global| program.types.is_generic(global.ty));
        let errors: Vec<_> = escaped
            .map(|global| {
                Diagnostic::error(
                    global.span,
                    format!("the type of `{}` depends on a type parameter", global.name),
                )
                .label("a generic function stores its values here")
                .help("a top-level `let` has one type; write it out")
            })
            .chain(program.externs.values().filter_map(|function| check_extern(program, function)))
            .collect();
        for error in errors {
            self.report(error);
        }
    }

    /// Gives the place of a type that is too deep, if there is one.
    fn intern_types(&mut self, unsettled: TypeKind) -> Option<Span> {
        let Program { types, structs, enums, functions, globals, externs, locals, exprs, patterns, .. } =
            &mut self.program;
        let mut interner = Interner {
            unifier: &mut self.unifier,
            table: types,
            done: SecondaryMap::new(),
            unsettled,
            too_deep: None,
        };
        let mut replace = |ty: &mut Type, span| interner.replace(ty, span);
        for Expr { kind, ty, span } in exprs.values_mut() {
            replace(ty, *span);
            match kind {
                ExprKind::Function(_, arguments) => arguments.iter_mut().for_each(|ty| replace(ty, *span)),
                ExprKind::Block(statements, _) => {
                    for statement in statements {
                        if let Statement::Function(_, lambda) = statement {
                            replace(&mut lambda.result, *span);
                        }
                    }
                }
                _ => {}
            }
        }
        for field in structs.values_mut().flat_map(|declaration| &mut declaration.fields) {
            replace(&mut field.ty, field.span);
        }
        for Variant { fields, span, .. } in
            enums.values_mut().flat_map(|declaration| &mut declaration.variants)
        {
            fields.iter_mut().for_each(|ty| replace(ty, *span));
        }
        functions.values_mut().for_each(|function| replace(&mut function.lambda.result, function.span));
        globals.values_mut().for_each(|global| replace(&mut global.ty, global.span));
        externs.values_mut().for_each(|function| replace(&mut function.ty, function.span));
        locals.values_mut().for_each(|local| replace(&mut local.ty, local.span));
        patterns.values_mut().for_each(|pattern| replace(&mut pattern.ty, pattern.span));
        interner.too_deep
    }
}

/// Only numbers mean the same to a host on every target.
fn check_extern(program: &Program, Extern { name, span, ty }: &Extern) -> Option<Diagnostic> {
    let is_fit =
        |ty| TypeKind::CONSTANTS.contains(&program.types[ty]) || program.types[ty] == TypeKind::Error;
    let kind @ (TypeKind::Function(..) | TypeKind::Error) = &program.types[*ty] else {
        let error = Diagnostic::error(*span, format!("unknown name `{name}`")).label("not defined here");
        return Some(error.note("`--externs` imports only functions"));
    };
    let unfit = kind.parts().find(|&part| !is_fit(part))?;
    let message = format!("the host's function `{name}` cannot take or give {}", program.show(unfit, &[]));
    let error =
        Diagnostic::error(*span, message).label(format!("this is used as {}", program.show(*ty, &[])));
    Some(error.note("an external function takes and gives only Int, Double, Bool and Unit"))
}
