//! Patterns, in `let` and in the arms of `match`.

use super::*;

/// What the names in a pattern become.
#[derive(Clone, Copy)]
pub struct Binding {
    /// In an arm, a name that is a variant's tests for it.
    in_arm: bool,
    mutable: bool,
    /// The first local of this pattern.
    first: LocalId,
}

impl<'a> Checker<'a> {
    pub(super) fn let_pattern(
        &mut self,
        syntax: &'a ast::Pattern,
        matched: Expected,
        mutable: bool,
    ) -> Checked<PatternId> {
        let first = self.program.locals.next_key();
        let pattern = self.pattern(syntax, matched, Binding { in_arm: false, mutable, first });
        if pattern.is_err() {
            names_in(syntax).into_iter().for_each(|name| self.bind_broken(name));
        }
        pattern
    }

    pub(super) fn arm_pattern(&mut self, syntax: &'a ast::Pattern, matched: Expected) -> Checked<PatternId> {
        self.pattern(
            syntax,
            matched,
            Binding { in_arm: true, mutable: false, first: self.program.locals.next_key() },
        )
    }

    pub(super) fn pattern(
        &mut self,
        syntax: &'a ast::Pattern,
        matched: Expected,
        binding: Binding,
    ) -> Checked<PatternId> {
        use ast::PatternKind as Syntax;
        let span = syntax.span;
        self.keep_going(span)?;
        let mut literal = |kind, ty| self.expect(ty, span, matched).map(|()| kind);
        let kind = match &syntax.kind {
            Syntax::Wildcard => PatternKind::Wildcard,
            Syntax::Unit => literal(PatternKind::Wildcard, Type::UNIT)?,
            Syntax::Bool(value) => literal(PatternKind::Bool(*value), Type::BOOL)?,
            Syntax::Int(value) => literal(PatternKind::Int(*value), Type::INT)?,
            Syntax::Name(name)
                if binding.in_arm && self.names.enums_with_variant.contains_key(name.text.as_str()) =>
            {
                return self.variant_pattern(None, name, &[], matched, binding, span);
            }
            Syntax::Name(name) => {
                let local = self.new_local(name, matched.ty, binding.mutable);
                if let Some(twin) = self.bind(name, local).filter(|&hidden| hidden >= binding.first) {
                    self.repeated("name", name, self.program.locals[twin].span);
                }
                PatternKind::Bind(local)
            }
            Syntax::Tuple(parts) => {
                let types = self.tuple_parts(parts.len(), matched, span)?;
                let parts = parts.iter().zip(types);
                let parts = parts.map(|(part, ty)| self.pattern(part, matched.reason.wants(ty), binding));
                PatternKind::Tuple(parts.collect::<Checked<_>>()?)
            }
            Syntax::Variant { path, fields } => {
                return self.variant_pattern(path.owner.as_ref(), &path.name, fields, matched, binding, span);
            }
        };
        Ok(self.program.patterns.push(Pattern { kind, ty: matched.ty, span }))
    }

    fn tuple_parts(&mut self, count: usize, matched: Expected, span: Span) -> Checked<Vec<Type>> {
        match self.unifier.shape(matched.ty) {
            Shape::Known(TypeKind::Tuple(types)) if types.len() == count => Ok(types),
            Shape::Broken => Ok(vec![matched.ty; count]),
            _ => {
                let types = self.unknowns(count);
                let tuple = self.unifier.known(TypeKind::Tuple(types.clone()));
                self.expect(tuple, span, matched).map(|()| types)
            }
        }
    }
}

/// The names that the pattern of a `let` binds.
pub fn names_in(pattern: &ast::Pattern) -> Vec<&ast::Name> {
    match &pattern.kind {
        ast::PatternKind::Name(name) => vec![name],
        ast::PatternKind::Tuple(parts) => parts.iter().flat_map(names_in).collect(),
        _ => Vec::new(),
    }
}
