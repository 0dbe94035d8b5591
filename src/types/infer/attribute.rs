//! What a function's attributes ask for.

use super::*;

const KNOWN: [(&str, Inlining); 2] = [("inline", Inlining::Always), ("cold", Inlining::Never)];

impl Checker<'_> {
    /// An attribute never changes what a program does, so a wrong one is only a warning.
    pub(super) fn inlining(&mut self, attributes: &[ast::Attribute]) -> Inlining {
        let mut chosen: Option<(&ast::Name, Inlining)> = None;
        for ast::Attribute { name, has_arguments } in attributes {
            let ignored =
                |why: &str| Diagnostic::warning(name.span, format!("`#{}` is ignored", name.text)).label(why);
            match (KNOWN.iter().find(|(known, _)| *known == name.text), chosen) {
                (None, _) => {
                    let known = KNOWN.iter().map(|&(known, _)| known);
                    self.diagnostics.push(ignored("unknown attribute").suggest(&name.text, known));
                }
                _ if *has_arguments => self.diagnostics.push(ignored("it takes no arguments")),
                (Some(&(_, inlining)), Some((first, earlier))) if inlining != earlier => {
                    self.diagnostics
                        .push(ignored("it contradicts another").secondary(first.span, "this one"));
                }
                (Some(&(_, inlining)), _) => chosen = Some((name, inlining)),
            }
        }
        chosen.map_or(Inlining::Auto, |(_, inlining)| inlining)
    }
}
