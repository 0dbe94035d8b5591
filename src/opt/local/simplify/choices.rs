//! Common subexpressions that hold branches. A small block that only chooses a value, as an inlined
//! `max` or `height` does, is spelled out so that a later one like it can be recognised.

use super::Simplifier;
use crate::ir::*;

const LONGEST_SPELLING: usize = 40;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Word {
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
        let mut words = Vec::new();
        self.spell(body, *label, &mut Vec::new(), &mut words)?;
        let earlier = self.facts.choices.get(&words);
        if earlier.is_none() {
            self.facts.choices.insert(words, result.into());
        }
        earlier
    }

    fn spell(
        &self,
        body: &Body,
        label: Label,
        defined: &mut Vec<Operand>,
        words: &mut Vec<Word>,
    ) -> Option<()> {
        let word = |defined: &[Operand], arg| {
            defined.iter().position(|&inner| inner == arg).map_or(Word::Outer(arg), Word::Inner)
        };
        for stmt in &body.stmts {
            words.push(match stmt.kind {
                _ if words.len() > LONGEST_SPELLING => return None,
                Kind::If(_) => Word::If,
                Kind::Op(
                    op @ (Op::Unary(_) | Op::Binary(_) | Op::Select | Op::Get { .. } | Op::Is(_) | Op::Tag),
                ) if self.effects.is_timeless(self.function, op, &stmt.args) => Word::Op(op),
                _ => return None,
            });
            words.extend(stmt.args.iter().map(|&arg| word(defined, arg)));
            stmt.bodies().try_for_each(|inner| self.spell(inner, label, defined, words))?;
            defined.extend(stmt.results.iter().map(|&result| Operand::Value(result)));
        }
        (body.exit.to == Goto::Break(label))
            .then(|| words.extend([Word::Break, word(defined, body.exit.args[0])]))
    }
}
