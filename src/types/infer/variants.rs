//! Variants, in expressions and in patterns. Where enums share a name, the type chooses.

use super::deferred::Question;
use super::names::TypeName;
use super::pattern::Binding;
use super::*;

/// A variant whose position is filled in once its enum is known.
pub struct VariantUse<'a> {
    name: &'a ast::Name,
    span: Span,
    site: Site,
}

#[derive(Clone, Copy)]
enum Site {
    Expr(ExprId),
    Pattern(PatternId),
}

impl<'a> Checker<'a> {
    pub(super) fn variant(
        &mut self,
        path: &'a ast::Path,
        syntax: &'a [ast::Expr],
        expected: Option<Expected>,
        span: Span,
    ) -> Checked<ExprId> {
        let only =
            self.only_enum(path.owner.as_ref(), &path.name).map_err(|Reported| self.check_anyway(syntax))?;
        let ty = match only.or_else(|| self.expected_enum(&path.name, expected?)) {
            Some(id) => self.instance(TypeName::Enum(id)).0,
            None if self.names.is_doubtful(&path.name) => return Err(self.check_anyway(syntax)),
            None => self.unifier.unknown(),
        };
        if !self.unifier.is_unknown(ty) {
            self.anticipate(ty, expected, span);
        }
        let wanted = self.declared_fields(ty, &path.name).filter(|wanted| wanted.len() == syntax.len());
        let field = |(position, field)| self.expr(field, wanted.as_ref().map(|wanted| wanted[position]));
        let fields: Vec<_> = syntax.iter().enumerate().map(field).collect();
        let is_sound = self.all_sound(fields.iter().copied());
        let expr = self.add(ExprKind::Variant(0, fields), ty, span);
        self.ask(ty, Question::Variant(VariantUse { name: &path.name, span, site: Site::Expr(expr) }))?;
        is_sound.map(|()| expr)
    }

    /// The expected type, if it is an enum that has this variant.
    fn expected_enum(&mut self, name: &ast::Name, expected: Expected) -> Option<EnumId> {
        let TypeKind::Enum(id, _) = self.kind_of(expected.ty)? else { return None };
        self.names.members.contains_key(&(TypeName::Enum(id), name.text.as_str())).then_some(id)
    }

    /// What each field of a variant must be, if its enum is known and has it.
    fn declared_fields(&mut self, ty: Type, name: &ast::Name) -> Option<Vec<Expected>> {
        let TypeKind::Enum(id, arguments) = self.kind_of(ty)? else { return None };
        let position = *self.names.members.get(&(TypeName::Enum(id), name.text.as_str()))?;
        let Variant { fields, span, .. } = &self.program.enums[id].variants[position];
        Some(
            fields
                .iter()
                .map(|&ty| Reason::Field(*span).wants(self.unifier.instantiate(ty, &arguments)))
                .collect(),
        )
    }

    pub(super) fn variant_pattern(
        &mut self,
        owner: Option<&ast::Name>,
        name: &'a ast::Name,
        fields: &'a [ast::Pattern],
        matched: Expected,
        binding: Binding,
        span: Span,
    ) -> Checked<PatternId> {
        if let Some(id) = self.only_enum(owner, name)? {
            let (ty, _) = self.instance(TypeName::Enum(id));
            self.expect(ty, span, matched)?;
        } else if self.names.is_doubtful(name) && self.expected_enum(name, matched).is_none() {
            return Err(Reported);
        }
        let fields = fields.iter().map(|field| {
            let ty = self.unifier.unknown();
            self.pattern(field, matched.reason.wants(ty), binding)
        });
        let kind = PatternKind::Variant(0, fields.collect::<Checked<_>>()?);
        let pattern = self.program.patterns.push(Pattern { kind, ty: matched.ty, span });
        self.ask(matched.ty, Question::Variant(VariantUse { name, span, site: Site::Pattern(pattern) }))?;
        Ok(pattern)
    }

    /// The enum that a variant belongs to, unless there are several.
    fn only_enum(&mut self, owner: Option<&ast::Name>, name: &ast::Name) -> Checked<Option<EnumId>> {
        let text = name.text.as_str();
        let error = match owner.map(|owner| (owner, self.names.types.get(owner.text.as_str()))) {
            Some((_, Some(&TypeName::Enum(id)))) => return Ok(Some(id)),
            Some((owner, Some(&other))) => {
                Diagnostic::error(owner.span, format!("`{}` is a struct, not an enum", owner.text))
                    .help(self.how_to_make(other))
            }
            Some((owner, None)) if owner.text == "Array" => {
                let message = match text {
                    "make" => "`Array::make` can only be called".to_owned(),
                    _ => format!("unknown function `Array::{text}`"),
                };
                Diagnostic::error(owner.span.to(name.span), message)
                    .help("make an array with `Array::make(length, element)` or `[a, b, c]`")
            }
            Some((owner, None)) if super::annotation::BUILTIN_TYPES.contains(&owner.text.as_str()) => {
                Diagnostic::error(owner.span.to(name.span), format!("`{}` has no `{text}`", owner.text))
            }
            Some((owner, None)) => return Err(self.unknown_type(owner)),
            None if self.names.is_doubtful(name) => return Ok(None),
            None => match self.names.enums_with_variant.get(text).map(Vec::as_slice) {
                Some(&[only]) => return Ok(Some(only)),
                Some(_) => return Ok(None),
                None => Diagnostic::error(name.span, format!("unknown variant `{text}`"))
                    .label("no enum has it")
                    .suggest(text, self.names.enums_with_variant.keys().copied()),
            },
        };
        self.fail(error)
    }

    pub(super) fn resolve_variant(&mut self, ty: Type, kind: TypeKind, variant: VariantUse) -> Checked<()> {
        let VariantUse { name, span, site } = variant;
        let TypeKind::Enum(id, arguments) = kind else {
            let error = Diagnostic::error(span, format!("expected {}, found a variant", self.show(ty)));
            return self.fail(error.label(format!("this belongs to {}", self.owners(name))));
        };
        let position = self.position_in(id, name)?;
        let Variant { fields, span: declaration, .. } = &self.program.enums[id].variants[position];
        let (declared, declaration) = (fields.clone(), *declaration);
        let given = self.place_variant(site, position, declared.len());
        if given.len() != declared.len() {
            let message = format!("`{}` has {}", name.text, show::count(declared.len(), "field"));
            let error = Diagnostic::error(span, message)
                .label(format!("this has {}", show::count(given.len(), "field")))
                .secondary(declaration, "declared here");
            return self.fail(match site {
                Site::Pattern(_) if !declared.is_empty() => {
                    error.help(format!("`{}(_)` ignores them all", name.text))
                }
                _ => error,
            });
        }
        for ((found, span), declared) in given.into_iter().zip(declared) {
            let declared = self.unifier.instantiate(declared, &arguments);
            self.equate(found, span, Reason::Field(declaration).wants(declared))?;
        }
        Ok(())
    }

    fn position_in(&mut self, id: EnumId, name: &ast::Name) -> Checked<usize> {
        if let Some(&position) = self.names.members.get(&(TypeName::Enum(id), name.text.as_str())) {
            return Ok(position);
        }
        let Enum { name: owner, variants, .. } = &self.program.enums[id];
        let error = Diagnostic::error(name.span, format!("`{owner}` has no variant `{}`", name.text))
            .label("unknown variant")
            .note(self.how_to_make(TypeName::Enum(id)))
            .suggest(&name.text, variants.iter().map(|variant| variant.name.as_str()));
        self.fail(error)
    }

    /// Records a variant's position in the tree, and gives the type and the place of each field there.
    fn place_variant(&mut self, site: Site, position: usize, arity: usize) -> Vec<(Type, Span)> {
        let Program { exprs, patterns, .. } = &mut self.program;
        match site {
            Site::Expr(expr) => {
                let ExprKind::Variant(_, fields) = exprs[expr].kind.clone() else { unreachable!() };
                let given = fields.iter().map(|&field| (exprs[field].ty, exprs[field].span)).collect();
                exprs[expr].kind = ExprKind::Variant(position, fields);
                given
            }
            Site::Pattern(pattern) => {
                let PatternKind::Variant(_, mut fields) = patterns[pattern].kind.clone() else {
                    unreachable!()
                };
                if let [only] = fields[..]
                    && let Pattern { kind: PatternKind::Wildcard, ty, span } = patterns[only]
                    && arity != 1
                    && self.unifier.is_unknown(ty)
                {
                    let wildcard = |_| {
                        patterns.push(Pattern {
                            kind: PatternKind::Wildcard,
                            ty: self.unifier.unknown(),
                            span,
                        })
                    };
                    fields = (0..arity).map(wildcard).collect();
                }
                let given = fields.iter().map(|&field| (patterns[field].ty, patterns[field].span)).collect();
                patterns[pattern].kind = PatternKind::Variant(position, fields);
                given
            }
        }
    }

    fn owners(&self, variant: &ast::Name) -> String {
        let enums = &self.names.enums_with_variant[variant.text.as_str()];
        show::list(enums.iter().map(|&id| self.program.enums[id].name.as_str()))
    }

    pub(super) fn ambiguous_variant(&self, variant: &VariantUse) -> Diagnostic {
        let name = &variant.name.text;
        let first = &self.program.enums[self.names.enums_with_variant[name.as_str()][0]].name;
        Diagnostic::error(variant.name.span, format!("`{name}` is ambiguous"))
            .label(format!("{} each have this variant", self.owners(variant.name)))
            .help(format!("name the enum, as in `{first}::{name}`"))
    }
}
