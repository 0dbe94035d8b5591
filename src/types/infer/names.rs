//! What each name means at the place being checked.

use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::diagnostic::did_you_mean;

/// What a name in an expression can stand for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Local(LocalId),
    Item(Item),
    Builtin(Builtin),
    /// A variant of one enum or more.
    Variant,
    /// Its definition has an error.
    Broken,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TypeName {
    Struct(StructId),
    Enum(EnumId),
}

#[derive(Default)]
pub struct Names<'a> {
    pub types: FxHashMap<&'a str, TypeName>,
    /// The position of each field in its struct, and of each variant in its enum.
    pub members: FxHashMap<(TypeName, &'a str), usize>,
    pub structs_with_field: FxHashMap<&'a str, Vec<StructId>>,
    pub enums_with_variant: FxHashMap<&'a str, Vec<EnumId>>,
    /// The top-level definitions of each name, in order, with the places where they come into scope.
    top_level: FxHashMap<&'a str, Vec<(Span, Meaning)>>,
    /// The words in text that has a syntax error, any of which it may define.
    pub doubtful: FxHashSet<&'a str>,
    /// The names that have been reported as unknown in the item being checked.
    pub unknown: FxHashSet<&'a str>,
    externs: FxHashMap<&'a str, ExternId>,
    locals: FxHashMap<&'a str, Meaning>,
    /// Each local in scope, and the one that it hides.
    scope: Vec<(&'a str, Option<Meaning>)>,
    /// The statements that follow the one being checked, in each enclosing block.
    pub ahead: Vec<&'a [ast::Statement]>,
}

impl<'a> Names<'a> {
    pub fn define(&mut self, name: &'a str, from: Span, meaning: Meaning) {
        if name != "_" {
            self.top_level.entry(name).or_default().push((from, meaning));
        }
    }

    /// The latest earlier definition or builtin, else the first later top-level one.
    pub fn meaning(&self, name: &ast::Name) -> Option<Meaning> {
        if let Some(&meaning) = self.locals.get(name.text.as_str()) {
            return Some(meaning);
        }
        let definitions = self.top_level.get(name.text.as_str()).map_or(&[][..], Vec::as_slice);
        let (earlier, later) =
            definitions.split_at(definitions.partition_point(|d| d.0 <= name.span.at_start()));
        let builtin = || Builtin::NAMES.iter().find(|(text, _)| *text == name.text);
        (earlier.last().map(|definition| definition.1))
            .or_else(|| builtin().map(|&(_, builtin)| Meaning::Builtin(builtin)))
            .or_else(|| later.first().map(|definition| definition.1))
            .or_else(|| {
                (self.is_doubtful(name) || self.unknown.contains(&*name.text)).then_some(Meaning::Broken)
            })
    }

    pub fn is_doubtful(&self, name: &ast::Name) -> bool {
        self.doubtful.contains(name.text.as_str())
    }

    /// A local function of this name that is defined a little further on.
    fn later_function(&self, name: &str) -> Option<Span> {
        const NEARBY: usize = 100;
        self.ahead.iter().rev().flat_map(|rest| *rest).take(NEARBY).find_map(|statement| match statement {
            ast::Statement::Function(function) if function.name.text == name => Some(function.name.span),
            _ => None,
        })
    }

    fn values(&self) -> impl Iterator<Item = &'a str> {
        let builtins = Builtin::NAMES.iter().map(|&(name, _)| name);
        self.locals.keys().chain(self.top_level.keys()).copied().chain(builtins)
    }
}

impl<'a> Checker<'a> {
    /// Runs `check`, then forgets the locals that it bound.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.names.scope.len();
        let result = check(self);
        for (name, hidden) in self.names.scope.drain(outer..).rev() {
            match hidden {
                Some(meaning) => self.names.locals.insert(name, meaning),
                None => self.names.locals.remove(name),
            };
        }
        result
    }

    pub(super) fn new_local(&mut self, name: &ast::Name, ty: Type, mutable: bool) -> LocalId {
        self.program.locals.push(Local { name: name.text.clone(), span: name.span, ty, mutable })
    }

    /// Brings a local into scope, and gives what it hides.
    pub(super) fn bind(&mut self, name: &'a ast::Name, local: LocalId) -> Option<Meaning> {
        self.bind_meaning(name, Meaning::Local(local))
    }

    /// Binds a name whose definition has an error, so that its uses have none.
    pub(super) fn hide_as_broken(&mut self, name: &'a ast::Name) {
        self.bind_meaning(name, Meaning::Broken);
    }

    fn bind_meaning(&mut self, name: &'a ast::Name, meaning: Meaning) -> Option<Meaning> {
        if name.text == "_" {
            return None;
        }
        let hidden = self.names.locals.insert(&name.text, meaning);
        self.names.scope.push((&name.text, hidden));
        hidden
    }

    pub(super) fn repeated(&mut self, what: &str, name: &ast::Name, first: Span) -> Reported {
        let error = Diagnostic::error(name.span, format!("the {what} `{}` appears twice", name.text));
        self.report(error.label("again here").secondary(first, "first here"))
    }

    /// A name as a value.
    pub(super) fn name(
        &mut self,
        path: &'a ast::Path,
        expected: Option<Expected>,
        span: Span,
    ) -> Checked<ExprId> {
        let (kind, ty) = match self.names.meaning(&path.name) {
            Some(Meaning::Local(local)) => (ExprKind::Local(local), self.program.locals[local].ty),
            Some(Meaning::Item(item)) => return Ok(self.mention(item, span)),
            Some(Meaning::Builtin(builtin)) => {
                let (params, result) = builtin.signature();
                (ExprKind::Builtin(builtin), self.unifier.known(TypeKind::Function(params.to_vec(), result)))
            }
            Some(Meaning::Variant) => return self.variant(path, &[], expected, span),
            Some(Meaning::Broken) => return Err(Reported),
            None if self.externs && path.name.text != "_" => {
                let id = *self.names.externs.entry(&path.name.text).or_insert_with(|| {
                    let ty = self.unifier.unknown();
                    self.program.externs.push(Extern { name: path.name.text.clone(), span, ty })
                });
                (ExprKind::Extern(id), self.program.externs[id].ty)
            }
            None => return Err(self.report_unknown(&path.name, self.unknown_name(&path.name, false))),
        };
        Ok(self.add(kind, ty, span))
    }

    fn mention(&mut self, to: Item, span: Span) -> ExprId {
        let expr = match to {
            Item::Global(global) => self.add(ExprKind::Global(global), self.program.globals[global].ty, span),
            Item::Function(function) => {
                let arguments = self.unknowns(self.program.functions[function].type_params.len());
                let ty = self.unifier.instantiate(self.signatures[function], &arguments);
                self.add(ExprKind::Function(function, arguments), ty, span)
            }
        };
        self.mentions.extend(self.item.map(|from| Mention { from, to, expr }));
        expr
    }

    /// One definition is missing, however often an item uses the name.
    pub(super) fn report_unknown(&mut self, name: &'a ast::Name, error: Diagnostic) -> Reported {
        self.names.unknown.insert(&name.text);
        self.report(error)
    }

    pub(super) fn unknown_name(&self, name: &ast::Name, called: bool) -> Diagnostic {
        let text = name.text.as_str();
        let what = if called { "function" } else { "name" };
        let error =
            Diagnostic::error(name.span, format!("unknown {what} `{text}`")).label("not defined here");
        if let Some(help) = self.names.types.get(text).map(|&ty| self.how_to_make(ty)) {
            return error.label("this is a type, not a value").help(help);
        }
        if let Some(later) = self.names.later_function(text) {
            let help =
                "a local function sees only earlier names; those that call each other go at the top level";
            return error.label("not defined yet").secondary(later, "defined here").help(help);
        }
        if let Some(help) = advice(text) {
            return error.help(help);
        }
        if let Some(near) = did_you_mean(text, self.names.values()) {
            return error.help(format!("did you mean `{near}`?"));
        }
        let item = self.item_span();
        let mut locals = self.program.locals.values().rev().take_while(|local| local.span >= item.at_start());
        match locals.find(|local| local.name == text && local.span.end <= name.span.start) {
            Some(local) => error.secondary(local.span, "this one has gone out of scope"),
            None if called => {
                error.help("define it, or compile with `mbt2wasm --externs` if the host provides it")
            }
            None => error,
        }
    }

    fn item_span(&self) -> Span {
        match self.item {
            Some(Item::Function(function)) => self.program.functions[function].span,
            Some(Item::Global(global)) => self.program.globals[global].span,
            None => Span::default(),
        }
    }

    pub(super) fn how_to_make(&self, ty: TypeName) -> String {
        match ty {
            TypeName::Struct(id) => {
                let Struct { name, fields, .. } = &self.program.structs[id];
                let first = fields.first().map_or(String::new(), |field| format!(" {}: … ", field.name));
                format!("make a struct with `{name}::{{{first}}}`")
            }
            TypeName::Enum(id) => {
                let Enum { name, variants, .. } = &self.program.enums[id];
                let names = show::list(variants.iter().map(|variant| variant.name.as_str()));
                if variants.is_empty() {
                    format!("`{name}` has no variants")
                } else {
                    format!("a value of `{name}` is one of its variants: {names}")
                }
            }
        }
    }
}

/// What to write instead of a name that other languages have.
fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "_" => "`_` only discards a value; give the value a name to use it",
        "break" | "continue" => "a loop ends through its condition, or through `return`",
        "print" | "printf" | "puts" => "print with `print_int`, `print_char` or `println`",
        "len" | "length" => "an array does not tell its length; keep it in a variable",
        "null" | "nil" | "None" | "Some" => {
            "define `enum Option[T] { None; Some(T) }` for a value that may be absent"
        }
        "True" | "False" => "the values of Bool are `true` and `false`",
        "main" | "init" => "`fn main` and `fn init` run by themselves, and cannot be called",
        _ => return None,
    })
}
