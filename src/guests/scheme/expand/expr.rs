//! Expressions.

use super::*;
use crate::guests::scheme::reader::DatumKind;

/// Each special form, and how it is written.
pub const FORMS: [(&str, &str); 19] = [
    ("quote", "(quote datum)"),
    ("lambda", "(lambda (parameter …) body)"),
    ("λ", "(λ (parameter …) body)"),
    ("if", "(if test then else)"),
    ("cond", "(cond [test body] … [else body])"),
    ("and", "(and test …)"),
    ("or", "(or test …)"),
    ("set!", "(set! name value)"),
    ("begin", "(begin expression …)"),
    ("let", "(let ([name value] …) body)"),
    ("let*", "(let* ([name value] …) body)"),
    ("letrec", "(letrec ([name value] …) body)"),
    ("letrec*", "(letrec* ([name value] …) body)"),
    ("match", "(match value [pattern body] …)"),
    ("list", "(list element …)"),
    ("tuple", "(tuple part …)"),
    ("define", "(define name value)` or `(define (name parameter …) body)"),
    ("define-sum", "(define-sum Name [Variant Type …] …)"),
    ("define-record", "(define-record Name [field Type] …)"),
];

pub fn usage(keyword: &str) -> Option<&'static str> {
    FORMS.iter().find(|form| form.0 == keyword).map(|form| form.1)
}

pub fn misused(keyword: &str, span: Span) -> Diagnostic {
    malformed(span, &format!("`{keyword}`"), usage(keyword).unwrap_or_default())
}

pub fn quoted<'a>(datum: &Datum<'a>) -> Expr<'a> {
    fn data<'a>(datum: &Datum<'a>) -> Expr<'a> {
        match &datum.kind {
            DatumKind::Literal(literal) => Form::Literal(literal.clone()),
            DatumKind::Symbol(name) => Form::Symbol(name),
            DatumKind::List(items) => Form::List(items.iter().map(data).collect()),
        }
        .at(datum.span)
    }
    match datum.list() {
        Some([_, ..]) => Form::Quoted(Box::new(data(datum))).at(datum.span),
        _ => data(datum),
    }
}

impl<'a> Expander<'a> {
    pub(super) fn expr(&mut self, datum: &'a Datum<'a>) -> Expanded<Expr<'a>> {
        let span = datum.span;
        if let Some((keyword, parts)) = self.special(datum).filter(|(keyword, _)| usage(keyword).is_some()) {
            return self.special_form(datum, keyword, parts);
        }
        let form = match &datum.kind {
            DatumKind::Literal(literal) => Form::Literal(literal.clone()),
            DatumKind::Symbol(name) => match self.look_up(name, span)? {
                Meaning::Variable(var) => Form::Variable(var),
                Meaning::Primitive(primitive) => Form::Primitive(primitive),
            },
            DatumKind::List(items) => {
                let Some((callee, arguments)) = items.split_first() else {
                    return Err(Diagnostic::error(span, "this call has no function")
                        .help("the empty list is `null` or `'()`"));
                };
                let callee = self.expr(callee)?;
                match callee.form {
                    // A constructor without fields may be written in brackets, as its pattern is.
                    Form::Primitive(id)
                        if arguments.is_empty() && self.program.primitives[id].arity() == 0 =>
                    {
                        callee.form
                    }
                    _ => Form::Call(Box::new(callee), self.exprs(arguments)?),
                }
            }
        };
        Ok(form.at(span))
    }

    fn exprs(&mut self, data: &'a [Datum<'a>]) -> Expanded<Vec<Expr<'a>>> {
        data.iter().map(|datum| self.expr(datum)).collect()
    }

    fn special_form(
        &mut self,
        datum: &'a Datum<'a>,
        keyword: &str,
        parts: &'a [Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let span = datum.span;
        let list = |part: &'a Datum<'a>| part.list().ok_or_else(|| misused(keyword, span));
        let form = match (keyword, parts) {
            ("quote", [datum]) => quoted(datum).form,
            ("lambda" | "λ", [params, body @ ..]) => return self.lambda(list(params)?, body, span),
            ("if", [test, then, otherwise]) => {
                Form::If(vec![(self.expr(test)?, self.expr(then)?)], Some(Box::new(self.expr(otherwise)?)))
            }
            ("cond", clauses) => self.cond(clauses)?,
            ("and", tests) => Form::And(self.exprs(tests)?),
            ("or", tests) => Form::Or(self.exprs(tests)?),
            ("set!", [name, value]) => self.set(name, value)?,
            ("begin", []) => Form::Unit,
            ("begin", steps)
                if steps.iter().any(|step| matches!(self.special(step), Some(("define", _)))) =>
            {
                return self.body(steps, span);
            }
            ("begin", steps) => Form::Begin(self.exprs(steps)?),
            ("let", [name, bindings, body @ ..]) if name.symbol().is_some() => {
                return self.named_let(datum, name, list(bindings)?, body);
            }
            ("let" | "let*" | "letrec" | "letrec*", [bindings, body @ ..]) => {
                return self.let_form(keyword, datum, list(bindings)?, body);
            }
            ("match", [value, clauses @ ..]) => {
                let value = Box::new(self.expr(value)?);
                Form::Match(value, clauses.iter().map(|clause| self.clause(clause)).collect::<Expanded<_>>()?)
            }
            ("list", elements) => Form::List(self.exprs(elements)?),
            ("tuple", parts) => Form::Tuple(self.exprs(parts)?),
            ("define", _) => {
                return Err(Diagnostic::error(span, "expected an expression, found a definition"));
            }
            ("define-sum" | "define-record", _) => {
                return Err(Diagnostic::error(span, "a type can only be defined at the top level"));
            }
            _ => return Err(misused(keyword, span)),
        };
        Ok(form.at(span))
    }

    fn set(&mut self, name: &Datum<'a>, value: &'a Datum<'a>) -> Expanded<Form<'a>> {
        let text = name_of(name)?;
        let Meaning::Variable(var) = self.look_up(text, name.span)? else {
            return Err(Diagnostic::error(name.span, format!("cannot `set!` `{text}`"))
                .label("this is not a variable"));
        };
        self.program.assigned.insert(var);
        Ok(Form::Set(var, Box::new(self.expr(value)?)))
    }

    fn cond(&mut self, clauses: &'a [Datum<'a>]) -> Expanded<Form<'a>> {
        let mut branches = Vec::new();
        for (position, clause) in clauses.iter().enumerate() {
            let span = clause.span;
            let Some([test, body @ ..]) = clause.list() else {
                return Err(malformed(span, "clause", "[test body]"));
            };
            if test.symbol() == Some("else") {
                if position + 1 < clauses.len() {
                    return Err(Diagnostic::error(test.span, "`else` must be the last clause"));
                }
                return Ok(Form::If(branches, Some(Box::new(self.body(body, span)?))));
            }
            // A test is Bool, so one that holds has the value `#t`.
            let held = Form::Literal(Literal::Bool(true)).at(test.span);
            let test = self.expr(test)?;
            let body = match body {
                [] => held,
                [arrow, receiver] if arrow.symbol() == Some("=>") => {
                    Form::Call(Box::new(self.expr(receiver)?), vec![held]).at(span)
                }
                _ => self.body(body, span)?,
            };
            branches.push((test, body));
        }
        Ok(if branches.is_empty() { Form::Unit } else { Form::If(branches, None) })
    }
}
