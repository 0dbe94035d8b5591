//! Patterns, in `let` and in the arms of `match`.

use super::names::Meaning;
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
    ) -> PatternId {
        let binding = Binding { in_arm: false, mutable, first: self.program.locals.next_key() };
        self.pattern(syntax, matched, binding).unwrap_or_else(|Reported| self.broken_pattern(syntax))
    }

    /// After a wrong pattern the others may match anything, since it may be the value that is wrong.
    pub(super) fn arm_pattern(&mut self, syntax: &'a ast::Pattern, matched: &mut Expected) -> PatternId {
        let binding = Binding { in_arm: true, mutable: false, first: self.program.locals.next_key() };
        self.pattern(syntax, *matched, binding).unwrap_or_else(|Reported| {
            let pattern = self.broken_pattern(syntax);
            matched.ty = self.program.patterns[pattern].ty;
            pattern
        })
    }

    fn broken_pattern(&mut self, syntax: &'a ast::Pattern) -> PatternId {
        for name in syntax.names() {
            self.hide_as_broken(name);
        }
        let error = self.error_node(syntax.span);
        self.program.patterns.push(Pattern {
            kind: PatternKind::Wildcard,
            ty: self.type_of(error),
            span: syntax.span,
        })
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
            Syntax::Name(name)
                if binding.in_arm
                    && self.names.is_doubtful(name)
                    && name.text.starts_with(char::is_uppercase) =>
            {
                return Err(Reported);
            }
            Syntax::Error(_) => return Err(Reported),
            Syntax::Name(name) => {
                let local = self.new_local(name, matched.ty, binding.mutable);
                if let Some(Meaning::Local(twin)) = self.bind(name, local)
                    && twin >= binding.first
                {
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
        match self.unifier.head(matched.ty) {
            Head::Known(TypeKind::Tuple(types)) if types.len() == count => Ok(types),
            Head::Broken => Ok(vec![matched.ty; count]),
            _ => {
                let types = self.unknowns(count);
                let tuple = self.unifier.known(TypeKind::Tuple(types.clone()));
                self.expect(tuple, span, matched).map(|()| types)
            }
        }
    }
}
