//! Builds types.

use super::Builder;
use crate::syntax::ast::{Name, Type, TypeKind};
use crate::syntax::grammar::{Pair, Rule, parts};

impl Builder<'_> {
    pub(super) fn ty(&mut self, pair: Pair) -> Type {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        if let Some(name) = parts.optional(Rule::name) {
            let kind = TypeKind::Named { name: self.name(name), arguments: self.types(parts.next()) };
            return Type { kind, span };
        }
        let mut list = self.types(parts.next());
        let kind = match (parts.next(), list.len()) {
            (Some(result), _) => match self.nested(1, self.span(&result), |this| this.ty(result)) {
                Some(result) => TypeKind::Function { parameters: list, result: Box::new(result) },
                None => TypeKind::Error,
            },
            (None, 0) => TypeKind::Named { name: Name { text: "Unit".into(), span }, arguments: list },
            (None, 1) => list.remove(0).kind,
            (None, _) => TypeKind::Tuple(list),
        };
        Type { kind, span }
    }

    pub(super) fn types(&mut self, list: Option<Pair>) -> Vec<Type> {
        list.map_or_else(Vec::new, |list| parts(list).each(|ty| self.ty(ty)))
    }
}
