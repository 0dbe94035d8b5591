//! Builds top-level items and functions.

use super::{Builder, Result};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::grammar::{Pair, Parts, Rule, parts};

impl Builder<'_> {
    pub fn items(&mut self, program: Parts) -> Vec<Item> {
        program.each(|item| self.item(parts(item)))
    }

    fn item(&mut self, mut parts: Parts) -> Item {
        let attributes = self.attributes(&mut parts);
        let pair = parts.required();
        if pair.as_rule() != Rule::function {
            for Attribute { name, .. } in &attributes {
                let message = format!("`#{}` has no effect here", name.text);
                self.report(Diagnostic::warning(name.span, message).note("only a function takes attributes"));
            }
        }
        match pair.as_rule() {
            Rule::global => Item::Let(self.binding(pair)),
            Rule::structure => Item::Struct(self.structure(pair)),
            Rule::enumeration => Item::Enum(self.enumeration(pair)),
            _ => top_level(self.function(pair, true), attributes),
        }
    }

    /// An item of which only the start could be read. It ends at `last`.
    pub fn item_head(&mut self, mut parts: Parts, last: Span) -> Item {
        let attributes = self.attributes(&mut parts);
        let head = parts.required();
        let span = self.span(&head).to(last);
        match head.as_rule() {
            Rule::let_head => {
                Item::Let(self.let_head(head, Expr { kind: ExprKind::Error, span: last }, span))
            }
            _ => top_level(self.signature(head, Body::Error, true, span), attributes),
        }
    }

    fn attributes(&mut self, from: &mut Parts) -> Vec<Attribute> {
        let pairs = std::iter::from_fn(|| from.optional(Rule::attribute));
        pairs.map(|pair| self.attribute(parts(pair))).collect()
    }

    fn attribute(&self, mut parts: Parts) -> Attribute {
        Attribute { name: self.name(parts.required()), has_arguments: parts.next().is_some() }
    }

    /// A function, or else its name if its signature is wrong.
    pub(super) fn function(&mut self, pair: Pair, is_top_level: bool) -> std::result::Result<Function, Name> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let (signature, body) = (parts.required(), parts.required());
        let body = match body.as_rule() {
            Rule::block => Body::Block(self.block(body)),
            _ if self.is_library() && is_top_level => {
                Body::Intrinsic(self.name(self::parts(body).required()))
            }
            _ => {
                let error = Diagnostic::error(self.span(&body), "only the library can name an intrinsic");
                self.report(error.help("give the function a body in braces"));
                Body::Error
            }
        };
        self.signature(signature, body, is_top_level, span)
    }

    fn signature(
        &mut self,
        pair: Pair,
        body: Body,
        is_top_level: bool,
        span: Span,
    ) -> std::result::Result<Function, Name> {
        let mut parts = parts(pair);
        let mut type_parameters = self.type_parameters(&mut parts);
        let name = self.name(parts.required());
        type_parameters.extend(self.type_parameters(&mut parts));
        let parameters = parts.optional(Rule::parameters).map(|list| self.parameters(list));
        let result = parts.next().map(|ty| self.ty(ty));
        let has_signature = parameters.is_some() || result.is_some() || !type_parameters.is_empty();
        if let Err(error) = check_signature(&name, parameters.is_some(), has_signature, is_top_level) {
            self.report(error);
            return Err(name);
        }
        let parameters = parameters.unwrap_or_default();
        Ok(Function { attributes: Vec::new(), name, type_parameters, parameters, result, body, span })
    }

    fn parameters(&mut self, list: Pair) -> Vec<Parameter> {
        parts(list).each(|pair| {
            let mut parts = parts(pair);
            Parameter { name: self.name(parts.required()), annotation: parts.next().map(|ty| self.ty(ty)) }
        })
    }

    fn type_parameters(&self, from: &mut Parts) -> Vec<Name> {
        from.optional(Rule::type_parameters).into_iter().flat_map(parts).map(|name| self.name(name)).collect()
    }

    fn structure(&mut self, pair: Pair) -> Struct {
        let span = self.span(&pair);
        let mut rest = parts(pair);
        let (name, type_parameters) = (self.name(rest.required()), self.type_parameters(&mut rest));
        let fields = parts(rest.required()).each(|field| {
            let mut parts = parts(field);
            parts.optional(Rule::mutable);
            Field { name: self.name(parts.required()), ty: self.ty(parts.required()) }
        });
        Struct { name, type_parameters, fields, span }
    }

    fn enumeration(&mut self, pair: Pair) -> Enum {
        let span = self.span(&pair);
        let mut rest = parts(pair);
        let (name, type_parameters) = (self.name(rest.required()), self.type_parameters(&mut rest));
        let variants = parts(rest.required()).each(|variant| {
            let mut parts = parts(variant);
            Variant { name: self.name(parts.required()), fields: self.types(parts.next()) }
        });
        Enum { name, type_parameters, variants, span }
    }
}

fn top_level(function: std::result::Result<Function, Name>, attributes: Vec<Attribute>) -> Item {
    let function = match function {
        Ok(function) => Function { attributes, ..function },
        Err(name) => return Item::Broken(Broken { defines: vec![name], may_define: Vec::new() }),
    };
    match function.name.text.as_str() {
        "main" => Item::Main(function),
        "init" => Item::Init(function),
        _ => Item::Function(function),
    }
}

/// `main` and `init` have no signature, and every other function has a list of parameters.
fn check_signature(name: &Name, has_parameters: bool, has_signature: bool, is_top_level: bool) -> Result<()> {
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
        (is_entry, _) if !(has_parameters || is_entry && is_top_level) => {
            Err(Diagnostic::error(name.span, format!("expected a parameter list after `{text}`"))
                .help(format!("a function without parameters is written `fn {text}()`"))
                .suggest(text, ["main", "init"]))
        }
        _ => Ok(()),
    }
}
