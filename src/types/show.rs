//! Types as a user writes them.

use super::table::{Type, TypeKind};
use super::typed::Program;

/// Past this many bytes the rest of a type is `…`, for its text may be exponentially long.
const LONGEST: usize = 160;

impl Program {
    /// A type of the finished program, inside an item with these type parameters.
    pub fn show(&self, ty: Type, type_params: &[String]) -> String {
        show(self, ty, type_params, &mut |ty| Some(self.types[ty].clone()))
    }
}

/// `kind_of` gives `None` for a type that is not known, which is shown as `_`.
pub fn show(
    program: &Program,
    ty: Type,
    type_params: &[String],
    kind_of: &mut dyn FnMut(Type) -> Option<TypeKind>,
) -> String {
    let mut printer = Printer { program, type_params, kind_of, text: String::new() };
    printer.ty(ty);
    printer.text
}

struct Printer<'a> {
    program: &'a Program,
    type_params: &'a [String],
    kind_of: &'a mut dyn FnMut(Type) -> Option<TypeKind>,
    text: String,
}

impl Printer<'_> {
    fn ty(&mut self, ty: Type) {
        let Some(kind) = (self.kind_of)(ty) else { return self.text.push('_') };
        match kind {
            TypeKind::Error => self.text.push('_'),
            TypeKind::Unit => self.text.push_str("Unit"),
            TypeKind::Bool => self.text.push_str("Bool"),
            TypeKind::Int => self.text.push_str("Int"),
            TypeKind::Double => self.text.push_str("Double"),
            TypeKind::Array(element) => self.named("Array", &[element]),
            TypeKind::Struct(id, arguments) => self.named(&self.program.structs[id].name, &arguments),
            TypeKind::Enum(id, arguments) => self.named(&self.program.enums[id].name, &arguments),
            TypeKind::Param(position) => {
                self.named(self.type_params.get(position).map_or("_", |name| name), &[])
            }
            TypeKind::Tuple(parts) => self.list("(", &parts, ")"),
            TypeKind::Function(params, result) => {
                self.list("(", &params, ")");
                self.list(" -> ", &[result], "");
            }
        }
    }

    fn named(&mut self, name: &str, arguments: &[Type]) {
        self.text.push_str(name);
        if !arguments.is_empty() {
            self.list("[", arguments, "]");
        }
    }

    fn list(&mut self, open: &str, types: &[Type], close: &str) {
        self.text.push_str(open);
        for (position, &ty) in types.iter().enumerate() {
            if position > 0 {
                self.text.push_str(", ");
            }
            if self.text.len() > LONGEST {
                self.text.push('…');
                break;
            }
            self.ty(ty);
        }
        self.text.push_str(close);
    }
}

/// `1 field`, `2 fields`, `no fields`.
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `` `a`, `b` and `c` ``, cut short if there are many.
pub fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 8;
    let mut names = names.into_iter();
    let mut words: Vec<_> = names.by_ref().take(MOST).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => {}
        rest => words.push(format!("{rest} more")),
    }
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}
