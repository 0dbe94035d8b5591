//! The types that a program writes out.

use super::names::TypeName;
use super::*;

pub const BUILTIN_TYPES: [&str; 5] = ["Unit", "Bool", "Int", "Double", "Array"];

impl<'a> Checker<'a> {
    /// A faulty part is reported and left broken.
    pub(super) fn annotation(&mut self, syntax: &ast::Type) -> Type {
        let kind = match &syntax.kind {
            ast::TypeKind::Error => Err(Reported),
            ast::TypeKind::Tuple(parts) => Ok(TypeKind::Tuple(self.annotations(parts))),
            ast::TypeKind::Function { parameters, result } => {
                Ok(TypeKind::Function(self.annotations(parameters), self.annotation(result)))
            }
            ast::TypeKind::Named { name, arguments } => {
                let arguments = self.annotations(arguments);
                self.named_type(name, arguments, syntax.span)
            }
        };
        match kind {
            Ok(kind) => self.unifier.known(kind),
            Err(Reported) => self.unifier.broken(),
        }
    }

    fn annotations(&mut self, list: &[ast::Type]) -> Vec<Type> {
        list.iter().map(|syntax| self.annotation(syntax)).collect()
    }

    fn named_type(&mut self, name: &ast::Name, arguments: Vec<Type>, span: Span) -> Checked<TypeKind> {
        self.keep_going(span)?;
        let (text, given) = (name.text.as_str(), arguments.len());
        let param = self.type_params.iter().position(|param| param.text == text);
        let (wanted, kind) = match (param, text, self.names.types.get(text)) {
            (Some(position), ..) => (0, TypeKind::Param(position)),
            (_, "Unit", _) => (0, TypeKind::Unit),
            (_, "Bool", _) => (0, TypeKind::Bool),
            (_, "Int", _) => (0, TypeKind::Int),
            (_, "Double", _) => (0, TypeKind::Double),
            (_, "Array", _) => (1, TypeKind::Array(arguments.first().copied().unwrap_or(Type::UNIT))),
            (.., Some(&ty @ TypeName::Struct(id))) => {
                (self.declaration(ty).1, TypeKind::Struct(id, arguments))
            }
            (.., Some(&ty @ TypeName::Enum(id))) => (self.declaration(ty).1, TypeKind::Enum(id, arguments)),
            (.., None) => return Err(self.unknown_type(name)),
        };
        if given == wanted {
            return Ok(kind);
        }
        let mut error =
            Diagnostic::error(span, format!("`{text}` takes {}", show::count(wanted, "type argument")))
                .label(format!("this has {}", show::count(given, "type argument")));
        if given == 0 {
            error = error.help(format!("write it as in `{text}[{}]`", vec!["Int"; wanted].join(", ")));
        }
        self.fail(error)
    }

    /// Where a type is declared, and how many parameters it has.
    pub(super) fn declaration(&self, ty: TypeName) -> (Span, usize) {
        match ty {
            TypeName::Struct(id) => {
                (self.program.structs[id].span, self.program.structs[id].type_params.len())
            }
            TypeName::Enum(id) => (self.program.enums[id].span, self.program.enums[id].type_params.len()),
        }
    }

    /// A struct or an enum with unknown type arguments.
    pub(super) fn instance(&mut self, ty: TypeName) -> (Type, Vec<Type>) {
        let arguments = self.unknowns(self.declaration(ty).1);
        let kind = match ty {
            TypeName::Struct(id) => TypeKind::Struct(id, arguments.clone()),
            TypeName::Enum(id) => TypeKind::Enum(id, arguments.clone()),
        };
        (self.unifier.known(kind), arguments)
    }

    pub(super) fn unknown_type(&mut self, name: &ast::Name) -> Reported {
        if self.names.is_doubtful(name) { Reported } else { self.report(self.no_such_type(name)) }
    }

    fn no_such_type(&self, name: &ast::Name) -> Diagnostic {
        let text = name.text.as_str();
        let error = Diagnostic::error(name.span, format!("unknown type `{text}`")).label("not defined here");
        match text {
            "Float" | "float" | "f32" | "f64" => error.help("the floating-point type is `Double`"),
            "Int64" | "UInt" | "Long" | "long" | "i32" | "i64" => {
                error.help("the integer type is `Int`, of 32 bits")
            }
            "Char" | "char" | "Byte" => error.help("a character is an `Int`"),
            "String" | "string" => error.help("there are no strings; use an `Array[Int]` of characters"),
            "void" | "Void" => error.help("a function that gives nothing gives `Unit`"),
            _ if text.len() == 1 => {
                error.help(format!("declare a type parameter as in `fn[{text}] f(…)` or `struct S[{text}]`"))
            }
            _ => {
                let params = self.type_params.iter().map(|param| param.text.as_str());
                error.suggest(text, self.names.types.keys().copied().chain(BUILTIN_TYPES).chain(params))
            }
        }
    }
}
