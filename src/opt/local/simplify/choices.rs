//! Common subexpressions that hold branches. A small block that only chooses a value, as an inlined
//! `max` or `height` does, is spelled out so that a later one like it can be recognised.

use super::Simplifier;
use crate::ir::*;

const LONGEST_SPELLING: usize = 40;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Token {
    Op(Op),
    If,
    Break,
    Outer(Operand),
    /// A value that the block defines, by its position.
    Inner(usize),
}

impl Simplifier<'_> {
    /// The result of an earlier block like this one. If there is none, this one is remembered.
    pub(super) fn earlier_choice(&mut self, block: &Stmt) -> Option<Operand> {
        let (Kind::Block(label, body), &[result]) = (&block.kind, &block.results[..]) else { return None };
        let mut tokens = Vec::new();
        self.spell(body, *label, &mut Vec::new(), &mut tokens)?;
        let earlier = self.facts.choices.get(&tokens);
        if earlier.is_none() {
            self.facts.choices.insert(tokens, result.into());
        }
        earlier
    }

    fn spell(
        &self,
        body: &Body,
        label: Label,
        defined: &mut Vec<Operand>,
        tokens: &mut Vec<Token>,
    ) -> Option<()> {
        let token = |defined: &[Operand], arg| {
            defined.iter().position(|&inner| inner == arg).map_or(Token::Outer(arg), Token::Inner)
        };
        for stmt in &body.stmts {
            tokens.push(match stmt.kind {
                _ if tokens.len() > LONGEST_SPELLING => return None,
                Kind::If(_) => Token::If,
                Kind::Op(
                    op @ (Op::Unary(_) | Op::Binary(_) | Op::Select | Op::Get { .. } | Op::Is(_) | Op::Tag),
                ) if self.effects.is_pure(self.function, op, &stmt.args) => Token::Op(op),
                _ => return None,
            });
            tokens.extend(stmt.args.iter().map(|&arg| token(defined, arg)));
            stmt.bodies().try_for_each(|inner| self.spell(inner, label, defined, tokens))?;
            defined.extend(stmt.results.iter().map(|&result| Operand::Value(result)));
        }
        let &chosen = body.exit.args.first().filter(|_| body.exit.to == Goto::Break(label))?;
        tokens.extend([Token::Break, token(defined, chosen)]);
        Some(())
    }
}
