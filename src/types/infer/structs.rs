//! Making a struct, and reading and writing its fields.

use super::deferred::Question;
use super::names::TypeName;
use super::*;

/// `record.name`, read or written by `expr`, whose field is filled in once the struct is known.
pub struct FieldUse<'a> {
    record: Span,
    name: &'a ast::Name,
    expr: ExprId,
    /// The type and the place of the value that is read or stored.
    value: (Type, Span),
}

impl<'a> Checker<'a> {
    pub(super) fn struct_literal(
        &mut self,
        name: &ast::Name,
        values: &'a [ast::FieldValue],
        expected: Option<Expected>,
        span: Span,
    ) -> Checked<ExprId> {
        let id = self
            .struct_named(name)
            .map_err(|Reported| self.check_anyway(values.iter().map(|it| &it.value)))?;
        let (ty, arguments) = self.instance(TypeName::Struct(id));
        self.anticipate(ty, expected, span);
        let mut given = vec![None; self.program.structs[id].fields.len()];
        let mut fields = Vec::with_capacity(values.len());
        for ast::FieldValue { name, value } in values {
            let field = self.field_of(id, &arguments, name).and_then(|(position, expected)| {
                let first = given[position].replace(name.span);
                first.map_or(Ok((position, expected)), |first| Err(self.repeated("field", name, first)))
            });
            match field {
                Ok((position, expected)) => fields.push((position, self.check(value, expected))),
                Err(Reported) => _ = self.check_anyway([value]),
            }
        }
        if fields.len() < values.len() {
            // The wrong name was probably meant for a field that is missing.
            return Err(Reported);
        }
        if fields.len() < given.len() {
            let declared = &self.program.structs[id].fields;
            let missing: Vec<_> = declared.iter().zip(given).filter(|(_, given)| given.is_none()).collect();
            let names = show::list(missing.iter().map(|(field, _)| field.name.as_str()));
            let error = Diagnostic::error(span, format!("this `{}` has no value for {names}", name.text));
            let error =
                error.label("every field needs a value").secondary(missing[0].0.span, "declared here");
            return self.fail(error);
        }
        if !arguments.is_empty() {
            self.all_sound(fields.iter().map(|&(_, value)| value))?;
        }
        Ok(self.add(ExprKind::Struct(fields), ty, span))
    }

    fn struct_named(&mut self, name: &ast::Name) -> Checked<StructId> {
        match self.names.types.get(name.text.as_str()) {
            Some(&TypeName::Struct(id)) => Ok(id),
            Some(&other) => {
                let error = Diagnostic::error(name.span, format!("`{}` is an enum, not a struct", name.text));
                self.fail(error.help(self.how_to_make(other)))
            }
            None => Err(self.unknown_type(name)),
        }
    }

    /// A field's position and type.
    fn field_of(&mut self, id: StructId, arguments: &[Type], name: &ast::Name) -> Checked<(usize, Expected)> {
        let Struct { name: owner, fields, .. } = &self.program.structs[id];
        if let Some(&position) = self.names.members.get(&(TypeName::Struct(id), name.text.as_str())) {
            let Field { ty, span, .. } = fields[position];
            return Ok((position, Reason::Field(span).wants(self.unifier.instantiate(ty, arguments))));
        }
        let names = || fields.iter().map(|field| field.name.as_str());
        let mut error = Diagnostic::error(name.span, format!("`{owner}` has no field `{}`", name.text));
        if !fields.is_empty() {
            error = error.note(format!("it has {}", show::list(names())));
        }
        self.fail(error.label("unknown field").suggest(&name.text, names()))
    }

    pub(super) fn field(
        &mut self,
        record: &'a ast::Expr,
        name: &'a ast::Name,
        span: Span,
    ) -> Checked<ExprId> {
        let (record, ty) = (self.infer(record), self.unifier.unknown());
        let expr = self.add(ExprKind::Field { record, field: 0 }, ty, span);
        self.use_field(record, name, expr, (ty, span))
    }

    pub(super) fn set_field(
        &mut self,
        record: &'a ast::Expr,
        name: &'a ast::Name,
        value: &'a ast::Expr,
        span: Span,
    ) -> Checked<ExprId> {
        let record = self.infer(record);
        let expected = match self.unifier.head(self.type_of(record)) {
            Head::Known(TypeKind::Struct(id, arguments)) => {
                Some(self.field_of(id, &arguments, name).map_err(|Reported| self.check_anyway([value]))?.1)
            }
            Head::Broken => return Err(self.check_anyway([value])),
            _ => None,
        };
        let value = self.expr(value, expected);
        let expr = self.add(ExprKind::SetField { record, field: 0, value }, Type::UNIT, span);
        self.use_field(record, name, expr, (self.type_of(value), self.span_of(value)))
    }

    fn use_field(
        &mut self,
        record: ExprId,
        name: &'a ast::Name,
        expr: ExprId,
        value: (Type, Span),
    ) -> Checked<ExprId> {
        let Expr { ty, span: record, .. } = self.program.exprs[record];
        match self.names.structs_with_field.get(name.text.as_str()).map(Vec::as_slice) {
            _ if self.names.is_doubtful(name) && self.unifier.is_unknown(ty) => {
                let broken = self.unifier.broken();
                self.settle(ty, broken, record)?;
            }
            Some(&[only]) => self.assume(ty, TypeName::Struct(only), record.to(name.span))?,
            None if self.unifier.is_unknown(ty) => {
                let error = Diagnostic::error(name.span, format!("no struct has a field `{}`", name.text));
                let fields = self.names.structs_with_field.keys().copied();
                return self.fail(error.label("unknown field").suggest(&name.text, fields));
            }
            _ => {}
        }
        self.ask(ty, Question::Field(FieldUse { record, name, expr, value }))?;
        Ok(expr)
    }

    pub(super) fn resolve_field(&mut self, ty: Type, kind: TypeKind, field: FieldUse) -> Checked<()> {
        let TypeKind::Struct(id, arguments) = kind else {
            let message = format!("{} has no field or method `{}`", self.show(ty), field.name.text);
            let error = self.wrong_type(ty, field.record, message);
            return self.fail(error.help(advice(&kind, &field.name.text)));
        };
        let (position, expected) = self.field_of(id, &arguments, field.name)?;
        if let ExprKind::Field { field, .. } | ExprKind::SetField { field, .. } =
            &mut self.program.exprs[field.expr].kind
        {
            *field = position;
        }
        self.equate(field.value.0, field.value.1, expected)
    }

    pub(super) fn ambiguous_field(&self, field: &FieldUse) -> Diagnostic {
        let name = field.name.text.as_str();
        let owners =
            self.names.structs_with_field[name].iter().map(|&id| self.program.structs[id].name.as_str());
        Diagnostic::error(field.record, "cannot tell which struct this is")
            .label("nothing settles its type")
            .note(format!("{} each have a field `{name}`", show::list(owners)))
            .help("write its type where it is defined")
    }
}

/// What to write instead of a field or a method of something that is not a struct.
fn advice(kind: &TypeKind, name: &str) -> String {
    match (kind, name) {
        (TypeKind::Array(_), "length" | "len" | "size") => {
            "an array does not tell its length; keep it in a variable".into()
        }
        (TypeKind::Array(_), "push" | "pop" | "append") => {
            "an array keeps the length that it was made with".into()
        }
        (TypeKind::Int, "to_double" | "to_float") => "convert it with `float_of_int(…)`".into(),
        (TypeKind::Double, "to_int") => "convert it with `int_of_float(…)`".into(),
        (TypeKind::Double, "abs") => "write `abs_float(…)`".into(),
        (TypeKind::Tuple(_), _) => "take a tuple apart with `let (a, b) = …;`".into(),
        (TypeKind::Enum(..), _) => "take an enum apart with `match`".into(),
        _ => format!("only structs have fields, and there are no methods; call a function as `{name}(…)`"),
    }
}
