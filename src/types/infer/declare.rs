//! Top-level items. All are declared before any code is checked, so each may use a later one.

use cranelift_entity::packed_option::ReservedValue;
use rustc_hash::FxHashMap;

use super::annotation::BUILTIN_TYPES;
use super::names::{Meaning, TypeName};
use super::*;

/// How many type parameters a definition may have. A name is looked up among them one by one.
pub const MAX_TYPE_PARAMS: usize = 100;

impl<'a> Checker<'a> {
    pub(super) fn items(&mut self, items: &[&'a ast::Item]) {
        for item in items {
            if let ast::Item::Broken(broken) = item {
                self.names.doubtful.extend(broken.may_define.iter().map(|name| name.text.as_str()));
            }
        }
        let types: Vec<_> = items.iter().map(|item| self.declare_type(item)).collect();
        let (mut globals, mut functions, mut main) = (Vec::new(), Vec::new(), None);
        let mut startup = Vec::new();
        for (&item, ty) in items.iter().zip(types) {
            match (item, ty) {
                (ast::Item::Struct(syntax), Some(TypeName::Struct(id))) => self.declare_fields(id, syntax),
                (ast::Item::Enum(syntax), Some(TypeName::Enum(id))) => self.declare_variants(id, syntax),
                (ast::Item::Broken(broken), _) => {
                    for name in &broken.defines {
                        self.names.define(&name.text, name.span.at_start(), Meaning::Broken);
                    }
                }
                (ast::Item::Struct(_) | ast::Item::Enum(_), _) => {}
                (ast::Item::Let(syntax), _) => globals.push((self.declare_global(syntax), syntax)),
                (ast::Item::Function(syntax) | ast::Item::Init(syntax) | ast::Item::Main(syntax), _) => {
                    let id = self.declare_function(syntax);
                    let mut reason = Reason::Entry(syntax.name.span);
                    if let ast::Item::Function(_) = item {
                        self.names.define(
                            &syntax.name.text,
                            syntax.span.at_start(),
                            Meaning::Item(Item::Function(id)),
                        );
                        reason = syntax
                            .result
                            .as_ref()
                            .map_or(Reason::NoResult(syntax.name.span), |result| Reason::Result(result.span));
                    } else if let ast::Item::Init(_) = item {
                        startup.push((syntax.span, Startup::Run(id)));
                    } else if let Some(first) = main.replace(id) {
                        self.repeated("function", &syntax.name, self.program.functions[first].span);
                    }
                    functions.push((id, syntax, reason));
                }
            }
        }

        // Globals come first, because a function may use one whose type only its value tells.
        for (id, syntax) in globals {
            startup.push((syntax.span, self.initialiser(id, syntax)));
        }
        startup.sort_by_key(|&(span, _)| span);
        self.program.startup =
            startup.into_iter().map(|(_, step)| step).chain(main.map(Startup::Run)).collect();
        for (id, syntax, reason) in functions {
            self.enter(Item::Function(id), &syntax.type_parameters);
            let lambda = self.program.functions[id].lambda.clone();
            self.program.functions[id].lambda = self.function_body(syntax, lambda, reason);
        }
    }

    fn enter(&mut self, item: Item, type_params: &'a [ast::Name]) {
        (self.item, self.type_params) = (Some(item), type_params);
        self.names.unknown.clear();
    }

    fn declare_type(&mut self, item: &'a ast::Item) -> Option<TypeName> {
        let (name, params) = match item {
            ast::Item::Struct(syntax) => (&syntax.name, &syntax.type_parameters),
            ast::Item::Enum(syntax) => (&syntax.name, &syntax.type_parameters),
            _ => return None,
        };
        let type_params = self.declare_type_params(params);
        let (text, span) = (name.text.clone(), name.span);
        let ty = if let ast::Item::Struct(_) = item {
            TypeName::Struct(self.program.structs.push(Struct {
                name: text,
                span,
                type_params,
                fields: vec![],
            }))
        } else {
            TypeName::Enum(self.program.enums.push(Enum { name: text, span, type_params, variants: vec![] }))
        };
        if BUILTIN_TYPES.contains(&name.text.as_str()) {
            let error = Diagnostic::error(span, format!("`{}` is a built-in type", name.text));
            self.report(error.label("choose another name"));
        } else if let Some(&first) = self.names.types.get(name.text.as_str()) {
            self.repeated("type", name, self.declaration(first).0);
        } else {
            self.names.types.insert(&name.text, ty);
        }
        Some(ty)
    }

    fn declare_type_params(&mut self, params: &'a [ast::Name]) -> Vec<String> {
        if let Some(extra) = params.get(MAX_TYPE_PARAMS) {
            self.report(Diagnostic::error(
                extra.span,
                format!("there are more than {MAX_TYPE_PARAMS} type parameters"),
            ));
            self.gave_up = true;
        }
        let mut seen = FxHashMap::default();
        for param in params {
            if let Some(first) = seen.insert(&param.text, param.span) {
                self.repeated("type parameter", param, first);
            }
        }
        params.iter().map(|param| param.text.clone()).collect()
    }

    fn declare_fields(&mut self, id: StructId, syntax: &'a ast::Struct) {
        self.type_params = &syntax.type_parameters;
        for ast::Field { name, ty } in &syntax.fields {
            let ty = self.annotation(ty);
            let fields = &mut self.program.structs[id].fields;
            let position =
                *self.names.members.entry((TypeName::Struct(id), &name.text)).or_insert(fields.len());
            if let Some(first) = fields.get(position).map(|first| first.span) {
                self.repeated("field", name, first);
            } else {
                fields.push(Field { name: name.text.clone(), span: name.span, ty });
                self.names.structs_with_field.entry(&name.text).or_default().push(id);
            }
        }
    }

    fn declare_variants(&mut self, id: EnumId, syntax: &'a ast::Enum) {
        self.type_params = &syntax.type_parameters;
        for ast::Variant { name, fields } in &syntax.variants {
            let fields = fields.iter().map(|field| self.annotation(field)).collect();
            let variants = &mut self.program.enums[id].variants;
            let position =
                *self.names.members.entry((TypeName::Enum(id), &name.text)).or_insert(variants.len());
            if let Some(first) = variants.get(position).map(|first| first.span) {
                self.repeated("variant", name, first);
            } else {
                variants.push(Variant { name: name.text.clone(), span: name.span, fields });
                self.names.enums_with_variant.entry(&name.text).or_default().push(id);
                self.names.define(&name.text, name.span.at_start(), Meaning::Variant);
            }
        }
    }

    fn declare_function(&mut self, syntax: &'a ast::Function) -> FunctionId {
        let type_params = self.declare_type_params(&syntax.type_parameters);
        self.type_params = &syntax.type_parameters;
        let (signature, lambda) = self.signature(syntax, Type::UNIT, |checker, name| {
            let error = Diagnostic::error(name.span, format!("the parameter `{}` needs a type", name.text))
                .label(format!("write it as in `{}: Int`", name.text))
                .note("only a function inside another may leave its types to be inferred");
            checker.report(error);
            checker.unifier.broken()
        });
        self.signatures.push(signature);
        let (name, span) = (syntax.name.text.clone(), syntax.name.span);
        let inlining = self.inlining(&syntax.attributes);
        self.program.functions.push(Function { name, span, type_params, lambda, inlining })
    }

    /// A function's type, and all of the function but its body. The arguments fill in omitted types.
    pub(super) fn signature(
        &mut self,
        syntax: &'a ast::Function,
        omitted_result: Type,
        omitted_param: impl Fn(&mut Self, &ast::Name) -> Type,
    ) -> (Type, Lambda) {
        let (mut params, mut types) = (Vec::new(), Vec::new());
        for ast::Parameter { name, annotation } in &syntax.parameters {
            let ty = match annotation {
                Some(annotation) => self.annotation(annotation),
                None => omitted_param(self, name),
            };
            params.push(self.new_local(name, ty, false));
            types.push(ty);
        }
        let result = syntax.result.as_ref().map_or(omitted_result, |result| self.annotation(result));
        let ty = self.unifier.known(TypeKind::Function(types, result));
        (ty, Lambda { params, result, body: ExprId::reserved_value() })
    }

    fn declare_global(&mut self, syntax: &'a ast::Let) -> GlobalId {
        self.type_params = &[];
        let span = syntax.pattern.span;
        let ty = match &syntax.annotation {
            Some(annotation) => self.annotation(annotation),
            None => self.unifier.unknown(),
        };
        let name = match &syntax.pattern.kind {
            ast::PatternKind::Name(name) => &name.text,
            _ => "_",
        };
        let id = self.program.globals.push(Global { name: name.to_owned(), span, ty });
        if syntax.mutable {
            let error = Diagnostic::error(span, "a top-level `let` cannot be `mut`");
            self.report(
                error.help(format!("keep the value in an array of one element, and assign to `{name}[0]`")),
            );
        } else if let ast::PatternKind::Tuple(_) = syntax.pattern.kind {
            let error = Diagnostic::error(span, "a top-level `let` defines a single name");
            self.report(error.help("write a `let` for each name, or take the tuple apart inside a function"));
        } else if !matches!(syntax.pattern.kind, ast::PatternKind::Error(_)) {
            self.names.define(name, syntax.span.at_end(), Meaning::Item(Item::Global(id)));
            return id;
        }
        for name in syntax.pattern.names() {
            self.names.define(&name.text, syntax.span.at_start(), Meaning::Broken);
        }
        id
    }

    fn initialiser(&mut self, id: GlobalId, syntax: &'a ast::Let) -> Startup {
        self.enter(Item::Global(id), &[]);
        let Global { ty, span, .. } = self.program.globals[id];
        let reason =
            Reason::Annotation(syntax.annotation.as_ref().map_or(span, |annotation| annotation.span));
        Startup::Initialise(id, self.check(&syntax.value, reason.wants(ty)))
    }
}
