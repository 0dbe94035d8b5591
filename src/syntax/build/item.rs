//! Builds items, statements and types.

use super::{Builder, Pair, Parts, Result, Rule, parts};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::*;

impl Builder<'_> {
    pub(super) fn item(&self, item: Pair) -> Result<Item> {
        let pair = parts(item).required();
        match pair.as_rule() {
            Rule::binding => self.binding(pair).map(Item::Let),
            Rule::structure => Ok(Item::Struct(self.structure(pair))),
            Rule::enumeration => Ok(Item::Enum(self.enumeration(pair))),
            _ => self.function(pair, true).map(|function| match function.name.text.as_str() {
                "main" => Item::Main(function),
                "init" => Item::Init(function),
                _ => Item::Function(function),
            }),
        }
    }

    fn function(&self, pair: Pair, is_top_level: bool) -> Result<Function> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let mut type_parameters = self.type_parameters(&mut parts);
        let name = self.name(parts.required());
        type_parameters.extend(self.type_parameters(&mut parts));
        let parameters = parts.optional(Rule::parameters);
        let result = parts.optional(Rule::ty).map(|ty| self.ty(ty));

        let has_signature = parameters.is_some() || result.is_some() || !type_parameters.is_empty();
        let text = &name.text;
        match (matches!(text.as_str(), "main" | "init"), is_top_level) {
            (true, true) if has_signature => {
                let message = format!("`fn {text}` has no parameter list and no result type");
                Err(Diagnostic::error(name.span, message).help(format!("write `fn {text} {{ … }}`")))
            }
            (true, false) if !has_signature => {
                Err(Diagnostic::error(name.span, format!("`fn {text}` belongs at the top level"))
                    .label("this is inside another function")
                    .help("a `}` may be missing above it"))
            }
            (is_entry, _) if parameters.is_none() && !(is_entry && is_top_level) => {
                Err(Diagnostic::error(name.span, format!("expected a parameter list after `{text}`"))
                    .help(format!("a function without parameters is written `fn {text}()`"))
                    .suggest(text, ["main", "init"]))
            }
            _ => Ok(()),
        }?;

        let parameters =
            parameters.into_iter().flat_map(super::parts).map(|pair| self.parameter(pair)).collect();
        Ok(Function { name, type_parameters, parameters, result, body: self.block(parts.required())?, span })
    }

    fn parameter(&self, pair: Pair) -> Parameter {
        let mut parts = parts(pair);
        Parameter { name: self.name(parts.required()), annotation: parts.next().map(|ty| self.ty(ty)) }
    }

    fn type_parameters(&self, from: &mut Parts) -> Vec<Name> {
        from.optional(Rule::type_parameters).into_iter().flat_map(parts).map(|name| self.name(name)).collect()
    }

    fn binding(&self, pair: Pair) -> Result<Let> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        Ok(Let {
            mutable: parts.optional(Rule::mutable).is_some(),
            pattern: self.binding_pattern(parts.required())?,
            annotation: parts.optional(Rule::ty).map(|ty| self.ty(ty)),
            value: self.expression(parts.required())?,
            span,
        })
    }

    fn structure(&self, pair: Pair) -> Struct {
        let span = self.span(&pair);
        let field = |pair| {
            let mut parts = parts(pair);
            Field { name: self.name(parts.required()), ty: self.ty(parts.required()) }
        };
        let mut rest = parts(pair);
        let (name, type_parameters) = (self.name(rest.required()), self.type_parameters(&mut rest));
        Struct { name, type_parameters, fields: parts(rest.required()).map(field).collect(), span }
    }

    fn enumeration(&self, pair: Pair) -> Enum {
        let span = self.span(&pair);
        let variant = |pair| {
            let mut parts = parts(pair);
            Variant { name: self.name(parts.required()), fields: self.types(parts.next()) }
        };
        let mut rest = parts(pair);
        let (name, type_parameters) = (self.name(rest.required()), self.type_parameters(&mut rest));
        Enum { name, type_parameters, variants: parts(rest.required()).map(variant).collect(), span }
    }

    pub(super) fn block(&self, pair: Pair) -> Result<Block> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let mut statements = Vec::with_capacity(parts.remaining());
        while let Some(first) = parts.next() {
            statements.push(match first.as_rule() {
                Rule::binding => Statement::Let(self.binding(first)?),
                Rule::function => Statement::Function(self.function(first, false)?),
                _ => {
                    let assigned = parts.optional(Rule::assigned);
                    let (_, last) = self.ends(assigned.as_ref().unwrap_or(&first));
                    let semicolon = self.tokens.text(last + 1) == ";";
                    Statement::Expr { expr: self.action(first, assigned)?, semicolon }
                }
            });
        }
        Ok(Block { statements, span })
    }

    fn ty(&self, pair: Pair) -> Type {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        if let Some(name) = parts.optional(Rule::name) {
            return Type {
                kind: TypeKind::Named { name: self.name(name), arguments: self.types(parts.next()) },
                span,
            };
        }
        let mut list = self.types(parts.next());
        let kind = match (parts.next(), list.len()) {
            (Some(result), _) => TypeKind::Function { parameters: list, result: Box::new(self.ty(result)) },
            (None, 0) => TypeKind::Named { name: Name { text: "Unit".into(), span }, arguments: list },
            (None, 1) => list.remove(0).kind,
            (None, _) => TypeKind::Tuple(list),
        };
        Type { kind, span }
    }

    fn types(&self, list: Option<Pair>) -> Vec<Type> {
        list.into_iter().flat_map(parts).map(|ty| self.ty(ty)).collect()
    }
}
