//! Written types, and the declarations of sums and records.

use super::*;
use crate::guests::scheme::builtins::Basic;
use crate::guests::scheme::reader::DatumKind;
use crate::types::{MAX_TYPE_PARAMS, count};

const SUM: &str = "(define-sum (Name a …) [Variant Type …] …)";
const RECORD: &str = "(define-record (Name a …) [field Type] …)";

/// A `define-sum` or a `define-record` whose name is known.
struct Declaration<'a> {
    is_sum: bool,
    id: TypeName,
    span: Span,
    params: Vec<&'a str>,
    members: &'a [Datum<'a>],
}

impl<'a> Expander<'a> {
    pub(super) fn declare_builtins(&mut self, signatures: &[Datum<'a>]) -> Expanded<()> {
        for (name, params) in builtins::TYPES {
            self.type_names.insert(name, self.program.types.push((name, params)));
        }
        self.type_names.insert("Boolean", Basic::Bool.name());
        for ((name, _, action), signature) in builtins::FUNCTIONS.into_iter().zip(signatures) {
            let ty = self.type_form(signature, None)?;
            self.add_primitive(name.into(), ty, action);
        }
        Ok(())
    }

    /// Gives the names of values that the declarations have taken.
    pub(super) fn declare_types(&mut self, data: &[&'a Datum<'a>]) -> Result<Taken, Diagnostics> {
        let (mut types, mut values) = (Taken::default(), Taken::default());
        let declarations = all(data.iter().map(|datum| self.declare_type(datum, &mut types)))?;
        all(declarations.iter().map(|declaration| self.declare_members(declaration, &mut values)))?;
        Ok(values)
    }

    fn declare_type(&mut self, datum: &'a Datum<'a>, taken: &mut Taken) -> Expanded<Declaration<'a>> {
        let is_sum = matches!(datum.form(), Some(("define-sum", _)));
        let Some([_, head, members @ ..]) = datum.list() else {
            return Err(malformed(datum.span, "declaration", if is_sum { SUM } else { RECORD }));
        };
        let (name, params) = head.list().and_then(<[_]>::split_first).unwrap_or((head, &[]));
        let (span, name) = (name.span, name_of(name)?);
        take(taken, name, span)?;
        if let Some(extra) = params.get(MAX_TYPE_PARAMS) {
            return Err(Diagnostic::error(
                extra.span,
                format!("there are more than {MAX_TYPE_PARAMS} type parameters"),
            ));
        }
        let mut seen = Taken::default();
        let params = params.iter().map(|param| {
            let name = name_of(param)?;
            take(&mut seen, name, param.span).map(|()| name)
        });
        let params: Vec<_> = params.collect::<Expanded<_>>()?;
        let id = self.program.types.push((name, params.len()));
        self.type_names.insert(name, id);
        Ok(Declaration { is_sum, id, span, params, members })
    }

    fn declare_members(&mut self, declaration: &Declaration<'a>, taken: &mut Taken) -> Expanded<()> {
        let Declaration { is_sum, id, span, ref params, members } = *declaration;
        let owner = self.program.types[id].0;
        let ty = TypeForm::Named(id, params.iter().map(|param| TypeForm::Variable(param)).collect());
        let constructor = |fields: Vec<_>| {
            if fields.is_empty() { ty.clone() } else { TypeForm::Function(fields, Box::new(ty.clone())) }
        };
        let mut record_fields = Vec::new();
        for member in members {
            let (name, fields) = match (member.form(), member.symbol()) {
                (Some((name, fields)), _) if is_sum || fields.len() == 1 => (name, fields),
                (_, Some(name)) if is_sum => (name, &[][..]),
                _ if is_sum => return Err(malformed(member.span, "variant", "[Variant Type …]")),
                _ => return Err(malformed(member.span, "field", "[field Type]")),
            };
            let name = format!("{owner}.{name}");
            take(taken, &name, member.span)?;
            let mut fields = self.type_forms(fields, Some(params))?;
            if is_sum {
                self.add_primitive(name, constructor(fields), Action::Variant);
            } else {
                let reader = TypeForm::Function(vec![ty.clone()], Box::new(fields[0].clone()));
                self.add_primitive(name, reader, Action::Field(record_fields.len()));
                record_fields.append(&mut fields);
            }
        }
        if !is_sum {
            take(taken, owner, span)?;
            self.add_primitive(owner.into(), constructor(record_fields), Action::Record);
        }
        Ok(())
    }

    /// Whether the first of several forms in a function's body is its result type.
    /// As an expression, any of these would be computed only to be dropped.
    pub(super) fn is_type(&self, datum: &Datum) -> bool {
        match datum.form() {
            Some(("->" | "Tuple", _)) => true,
            Some(("*", parts)) => parts.iter().all(|part| self.is_type(part)),
            Some((name, _)) => self.type_names.contains_key(name),
            None => datum.symbol().is_some(),
        }
    }

    fn type_forms(&self, data: &[Datum<'a>], params: Option<&[&str]>) -> Expanded<Vec<TypeForm<'a>>> {
        data.iter().map(|datum| self.type_form(datum, params)).collect()
    }

    /// In a declaration, only its `params` are type variables.
    pub(super) fn type_form(&self, datum: &Datum<'a>, params: Option<&[&str]>) -> Expanded<TypeForm<'a>> {
        let span = datum.span;
        let (name, arguments) = match (&datum.kind, datum.form()) {
            (&DatumKind::Symbol(name), _) if params.is_some_and(|params| params.contains(&name)) => {
                return Ok(TypeForm::Variable(name));
            }
            (&DatumKind::Symbol(name), _) => (name, Vec::new()),
            (_, Some((name, arguments))) => (name, self.type_forms(arguments, params)?),
            _ => return Err(Diagnostic::error(span, "expected a type")),
        };
        let is_variable = datum.symbol().is_some() && name.starts_with(char::is_lowercase);
        match (name, self.type_names.get(name)) {
            (_, Some(&id)) if self.program.types[id].1 == arguments.len() => {
                Ok(TypeForm::Named(id, arguments))
            }
            (_, Some(&id)) => {
                let message = format!("`{name}` takes {}", count(self.program.types[id].1, "type argument"));
                Err(Diagnostic::error(span, message)
                    .label(format!("this has {}", count(arguments.len(), "type argument"))))
            }
            ("Tuple" | "*", _) if datum.list().is_some() => Ok(TypeForm::Tuple(arguments)),
            ("->", _) => {
                let mut params = arguments;
                let result =
                    params.pop().ok_or_else(|| malformed(span, "type", "(-> Parameter … Result)"))?;
                Ok(TypeForm::function(params, result))
            }
            _ if is_variable && params.is_none() => Ok(TypeForm::Variable(name)),
            _ if is_variable => Err(Diagnostic::error(span, format!("unknown type variable `{name}`"))
                .help(format!("list it after the type's name, as in `(Name {name})`"))),
            _ => Err(Diagnostic::error(span, format!("unknown type `{name}`"))
                .label("not defined here")
                .suggest(name, self.type_names.keys().copied())),
        }
    }
}

impl<'a> TypeForm<'a> {
    pub(super) fn function(mut params: Vec<Self>, result: Self) -> Self {
        if params.is_empty() {
            params.push(Self::Named(Basic::Unit.name(), Vec::new()));
        }
        Self::Function(params, Box::new(result))
    }
}
