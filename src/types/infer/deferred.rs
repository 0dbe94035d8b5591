//! Questions that need a type which a later use may settle: does it suit this operator,
//! which struct has this field, which enum has this variant?

use super::names::TypeName;
use super::operator::Operand;
use super::structs::FieldUse;
use super::variants::VariantUse;
use super::*;

pub enum Question<'a> {
    Operand(Operand),
    Field(FieldUse<'a>),
    Variant(VariantUse<'a>),
}

pub struct Deferred<'a> {
    about: Type,
    question: Question<'a>,
    item: Option<Item>,
    type_params: &'a [ast::Name],
}

impl<'a> Checker<'a> {
    /// Answers a question now if the type is known, and otherwise when it is.
    pub(super) fn ask(&mut self, about: Type, question: Question<'a>) -> Checked<()> {
        if self.unifier.is_unknown(about) {
            self.unifier.wait_for(about, self.questions.len());
            self.questions.push(Some(Deferred {
                about,
                question,
                item: self.item,
                type_params: self.type_params,
            }));
            return Ok(());
        }
        let result = self.answer(about, question);
        self.answer_woken_questions();
        result
    }

    /// Settles an unknown type as the only struct or enum that could be meant.
    pub(super) fn assume(&mut self, ty: Type, only: TypeName, span: Span) -> Checked<()> {
        if !self.unifier.is_unknown(ty) {
            return Ok(());
        }
        let (instance, _) = self.instance(only);
        self.settle(ty, instance, span)
    }

    /// Gives an unknown type the form that the code at `span` needs.
    pub(super) fn settle(&mut self, unknown: Type, needed: Type, span: Span) -> Checked<()> {
        self.expect(needed, span, Reason::Annotation(span).wants(unknown))
    }

    fn answer(&mut self, about: Type, question: Question<'a>) -> Checked<()> {
        let kind = self.kind_of(about).ok_or(Reported)?;
        match question {
            Question::Operand(operand) => self.check_operand(about, kind, operand),
            Question::Field(field) => self.resolve_field(about, kind, field),
            Question::Variant(variant) => self.resolve_variant(about, kind, variant),
        }
    }

    pub(super) fn answer_woken_questions(&mut self) {
        while let Some(ticket) = self.unifier.next_woken() {
            if let Some(Deferred { about, question, type_params, .. }) = self.questions[ticket].take()
                && !self.gave_up
            {
                let here = std::mem::replace(&mut self.type_params, type_params);
                // The fault lies in an earlier statement, so the present one goes on.
                let _ = self.answer(about, question);
                self.type_params = here;
            }
        }
    }

    /// An operand that nothing settled is Int. A field or a variant is ambiguous, unless code that
    /// has an error might have settled it.
    pub(super) fn answer_remaining_questions(&mut self) {
        let mut ambiguous = FxHashSet::default();
        let has_open_global = self.diagnostics.has_errors()
            && self.program.globals.values().any(|global| self.unifier.has_unknown(global.ty));
        self.item = None;
        for Deferred { about, question, item, .. } in
            std::mem::take(&mut self.questions).into_iter().flatten()
        {
            let error = match question {
                Question::Operand(operand) => {
                    let _ = self.unifier.unify(about, Type::INT, operand.span);
                    continue;
                }
                _ if has_open_global || item.is_some_and(|item| self.faulty.contains(&item)) => continue,
                _ if self.gave_up || !ambiguous.insert(self.unifier.representative(about)) => continue,
                Question::Field(field) => self.ambiguous_field(&field),
                Question::Variant(variant) => self.ambiguous_variant(&variant),
            };
            self.report(error);
        }
    }
}
