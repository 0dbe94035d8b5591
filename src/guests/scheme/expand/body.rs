//! Whatever binds names: `define`, `lambda` and the kinds of `let`.

use super::expr::misused;
use super::*;

/// The parts of a `define`.
struct Define<'a> {
    name: &'a Datum<'a>,
    params: Option<&'a [Datum<'a>]>,
    rest: &'a [Datum<'a>],
}

impl<'a> Expander<'a> {
    /// The special form that a datum is, unless a variable hides its keyword.
    pub(super) fn special(&self, datum: &'a Datum<'a>) -> Option<(&'a str, &'a [Datum<'a>])> {
        datum.form().filter(|(keyword, _)| !self.names.contains_key(*keyword))
    }

    /// The forms of a body, with each `begin` that holds a definition opened up.
    pub(super) fn splice(&self, data: &'a [Datum<'a>]) -> Vec<&'a Datum<'a>> {
        let defines =
            |datum: &&Datum| matches!(datum.form(), Some(("define" | "define-sum" | "define-record", _)));
        let open = |datum| match self.special(datum) {
            Some(("begin", inner)) => Some(self.splice(inner)).filter(|inner| inner.iter().any(defines)),
            _ => None,
        };
        data.iter().flat_map(|datum| open(datum).unwrap_or_else(|| vec![datum])).collect()
    }

    pub(super) fn top_level(
        &mut self,
        forms: &[&'a Datum<'a>],
        mut taken: Taken,
    ) -> Result<Vec<Item<'a>>, Diagnostics> {
        self.needs.push(Vec::new());
        let declared =
            all(forms.iter().enumerate().map(|(position, form)| self.declare(form, position, &mut taken)))?;
        all(forms.iter().zip(declared).map(|(form, declared)| self.item(form, declared)))
    }

    /// Expands the items of a body, with a scope and a list of needs of its own.
    fn in_body(
        &mut self,
        span: Span,
        items: impl FnOnce(&mut Self) -> Expanded<Vec<Item<'a>>>,
    ) -> Expanded<Expr<'a>> {
        self.needs.push(Vec::new());
        let items = self.scoped(items);
        self.needs.pop();
        Ok(Form::Body(items?).at(span))
    }

    /// Definitions and expressions, of which the last gives the value. `owner` is the form that holds them.
    pub(super) fn body(&mut self, data: &'a [Datum<'a>], owner: Span) -> Expanded<Expr<'a>> {
        let forms = self.splice(data);
        let Some(&last) = forms.last().filter(|last| !matches!(self.special(last), Some(("define", _))))
        else {
            return Err(Diagnostic::error(
                forms.last().map_or(owner, |last| last.span),
                "a body must end in an expression",
            ));
        };
        if forms.len() == 1 {
            return self.expr(last);
        }
        self.in_body(forms[0].span.to(last.span), |this| {
            let mut taken = Taken::default();
            let declared =
                forms.iter().enumerate().map(|(position, form)| this.declare(form, position, &mut taken));
            let declared: Vec<_> = declared.collect::<Expanded<_>>()?;
            forms.iter().zip(declared).map(|(form, declared)| this.item(form, declared)).collect()
        })
    }

    /// Brings the name of a `define` into scope.
    fn declare(
        &mut self,
        datum: &'a Datum<'a>,
        position: usize,
        taken: &mut Taken,
    ) -> Expanded<Option<(Definition<'a>, Define<'a>)>> {
        let Some(("define", parts)) = self.special(datum) else { return Ok(None) };
        let (head, rest) = parts.split_first().ok_or_else(|| misused("define", datum.span))?;
        let define = match head.list().and_then(<[_]>::split_first) {
            Some((name, params)) => Define { name, params: Some(params), rest },
            None => Define { name: head, params: None, rest },
        };
        let definition = self.new_definition(define.name, position)?;
        take(taken, definition.name, definition.span)?;
        self.bind(definition.name, definition.var);
        Ok(Some((definition, define)))
    }

    fn new_definition(&mut self, name: &Datum<'a>, position: usize) -> Expanded<Definition<'a>> {
        let (span, name) = (name.span, name_of(name)?);
        let var = self.new_variable(name, span);
        self.homes[var] = Some((self.needs.len() - 1, position));
        Ok(Definition { var, name, span, annotation: None })
    }

    fn item(
        &mut self,
        datum: &'a Datum<'a>,
        declared: Option<(Definition<'a>, Define<'a>)>,
    ) -> Expanded<Item<'a>> {
        let Some((mut definition, Define { params, rest, .. })) = declared else {
            return self.finish_item(None, datum, |this| this.expr(datum));
        };
        let (ty, rest) = match (params, rest) {
            (None, [ty, _]) => (Some(ty), &rest[1..]),
            (Some(_), [ty, _, ..]) if self.is_type(ty) => (Some(ty), &rest[1..]),
            _ => (None, rest),
        };
        definition.annotation = match (params, ty) {
            (Some(params), _) => self.signature(params, ty)?,
            (None, Some(ty)) => Some(Annotation { ty: self.type_form(ty, None)?, span: ty.span }),
            (None, None) => None,
        };
        self.finish_item(Some(definition), datum, |this| match (params, rest) {
            (Some(params), _) => this.function(params, rest, datum.span),
            (None, [value]) => this.expr(value),
            (None, _) => Err(misused("define", datum.span)),
        })
    }

    fn finish_item(
        &mut self,
        defines: Option<Definition<'a>>,
        datum: &'a Datum<'a>,
        value: impl FnOnce(&mut Self) -> Expanded<Expr<'a>>,
    ) -> Expanded<Item<'a>> {
        let outer = self.definition;
        self.definition = defines.as_ref().map(|definition| definition.var).or(outer);
        let value = value(self);
        self.definition = outer;
        let needs = self.needs.last_mut().map(std::mem::take).unwrap_or_default();
        Ok(Item { defines, value: value?, needs, datum })
    }

    /// A function's type, if any part of it is written.
    fn signature(
        &self,
        params: &[Datum<'a>],
        result: Option<&Datum<'a>>,
    ) -> Expanded<Option<Annotation<'a>>> {
        let written: Vec<_> =
            params.iter().map(|param| param.list().and_then(|parts| parts.get(1))).collect();
        let span = written.iter().chain([&result]).flatten().map(|ty| ty.span).reduce(Span::to);
        let form = |ty: Option<&Datum<'a>>| ty.map_or(Ok(TypeForm::Omitted), |ty| self.type_form(ty, None));
        let ty = TypeForm::function(written.into_iter().map(form).collect::<Expanded<_>>()?, form(result)?);
        Ok(span.map(|span| Annotation { ty, span }))
    }

    pub(super) fn lambda(
        &mut self,
        params: &'a [Datum<'a>],
        body: &'a [Datum<'a>],
        span: Span,
    ) -> Expanded<Expr<'a>> {
        let annotation = self.signature(params, None)?;
        let function = self.function(params, body, span)?;
        Ok(match annotation {
            Some(annotation) => Form::Annotated(annotation, Box::new(function)).at(span),
            None => function,
        })
    }

    /// Each parameter is a name, or a pair that starts with one.
    fn function(&mut self, params: &'a [Datum<'a>], body: &'a [Datum<'a>], span: Span) -> Expanded<Expr<'a>> {
        self.scoped(|this| {
            let mut taken = Taken::default();
            let params = params.iter().map(|param| {
                let name = if let Some([name, _]) = param.list() { name } else { param };
                this.bind_once(name, &mut taken)
            });
            let params = params.collect::<Expanded<_>>()?;
            Ok(Form::Lambda(params, Box::new(this.body(body, span)?)).at(span))
        })
    }

    fn bind_once(&mut self, datum: &Datum<'a>, taken: &mut Taken) -> Expanded<Var> {
        let name = name_of(datum)?;
        if name != "_" {
            take(taken, name, datum.span)?;
        }
        let var = self.new_variable(name, datum.span);
        self.bind(name, var);
        Ok(var)
    }

    /// `let`, `let*` and `letrec`, which differ only in when their names come into scope.
    pub(super) fn let_form(
        &mut self,
        keyword: &str,
        datum: &'a Datum<'a>,
        bindings: &'a [Datum<'a>],
        body: &'a [Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let pairs = pairs(bindings)?;
        self.in_body(datum.span, |this| {
            let (mut taken, mut definitions) = (Taken::default(), Vec::new());
            for (position, (name, _)) in pairs.iter().enumerate() {
                let definition = this.new_definition(name, position)?;
                if keyword != "let*" && definition.name != "_" {
                    take(&mut taken, definition.name, definition.span)?;
                }
                definitions.push(definition);
            }
            let names: Vec<_> =
                definitions.iter().map(|definition| (definition.name, definition.var)).collect();
            if keyword.starts_with("letrec") {
                names.iter().for_each(|&(name, var)| this.bind(name, var));
            }
            let mut items = Vec::new();
            for ((definition, (_, value)), &(name, var)) in definitions.into_iter().zip(pairs).zip(&names) {
                items.push(this.finish_item(Some(definition), value, |this| this.expr(value))?);
                if keyword == "let*" {
                    this.bind(name, var);
                }
            }
            names.iter().for_each(|&(name, var)| this.bind(name, var));
            items.push(this.finish_item(None, datum, |this| this.body(body, datum.span))?);
            Ok(items)
        })
    }

    pub(super) fn named_let(
        &mut self,
        datum: &'a Datum<'a>,
        name: &Datum<'a>,
        bindings: &'a [Datum<'a>],
        body: &'a [Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let span = datum.span;
        let arguments =
            pairs(bindings)?.into_iter().map(|(_, value)| self.expr(value)).collect::<Expanded<_>>()?;
        self.in_body(span, |this| {
            let definition = this.new_definition(name, 0)?;
            let var = definition.var;
            this.bind(definition.name, var);
            let function =
                this.finish_item(Some(definition), datum, |this| this.function(bindings, body, span))?;
            this.mention(var);
            let call = Form::Call(Box::new(Form::Variable(var).at(name.span)), arguments).at(span);
            Ok(vec![function, this.finish_item(None, datum, |_| Ok(call))?])
        })
    }
}

fn pairs<'a>(bindings: &'a [Datum<'a>]) -> Expanded<Vec<(&'a Datum<'a>, &'a Datum<'a>)>> {
    let pair = |binding: &'a Datum<'a>| match binding.list() {
        Some([name, value]) => Ok((name, value)),
        _ => Err(malformed(binding.span, "binding", "[name value]")),
    };
    bindings.iter().map(pair).collect()
}
