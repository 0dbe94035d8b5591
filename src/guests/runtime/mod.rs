//! Loads the guests' runtime. Its files are MiniMoonBit, with five things that programs lack:
//!
//! - `fail("text")` stops the program with that message.
//! - `"text"` is an array of code points, and `'c'` is one.
//! - `length(array)` gives an array's length.
//! - `#inline` before a function expands it at each call. The runtime has no place in the guest's
//!   file, so this is how an error points at the guest's line: whatever can fail must have it.
//! - `#cold` before a function keeps the optimiser from copying it into its callers.

use rustc_hash::FxHashMap;

use super::reader::unescape;
use crate::source::{Source, Span};
use crate::types::typed::{Expr, ExprKind, FunctionId, Program, Type, TypeKind};
use crate::{syntax, types};

const SHARED: &[&str] = &[
    include_str!("value.mbt"),
    include_str!("text.mbt"),
    include_str!("natural.mbt"),
    include_str!("float.mbt"),
];

/// Arithmetic on 32-bit integers and floats, for the guests that have those.
pub const ARITHMETIC: &str = include_str!("arithmetic.mbt");

/// What `&&` and `||` need, for the guests where they give a truth value.
pub const LOGIC: &str = include_str!("logic.mbt");

pub struct Runtime {
    pub program: Program,
    /// The type of every value of a guest's.
    pub value: Type,
    functions: FxHashMap<String, FunctionId>,
    variants: FxHashMap<String, usize>,
}

impl Runtime {
    pub fn function(&self, name: &str) -> FunctionId {
        *self.functions.get(name).unwrap_or_else(|| unreachable!("the runtime has no `{name}`"))
    }

    /// Makes inline functions cold ones, but for those that make a guest's calls: they may be tail calls.
    pub fn call_operations(&mut self) {
        let Program { functions, inline, cold, .. } = &mut self.program;
        for (id, function) in functions.iter() {
            if !function.name.starts_with("call") && inline.remove(id) {
                cold.insert(id);
            }
        }
    }

    pub fn variant(&self, name: &str) -> usize {
        self.variants[name]
    }
}

/// Checks the shared runtime together with a guest's own files.
pub fn load(own: &[&str]) -> Runtime {
    let mut plain = Plain::default();
    SHARED.iter().chain(own).for_each(|file| plain.add(file));
    let source = Source::new("runtime", plain.text);
    let failures: Vec<_> = plain.failures.iter().map(|(name, message)| (&**name, &**message)).collect();
    let environment = types::Environment { externs: false, failures: &failures };
    let checked = syntax::parse(&source).and_then(|tree| types::check(&tree, environment));
    let (mut program, _) = checked.unwrap_or_else(|errors| unreachable!("{}", errors.render(&source, false)));

    forget_places(&mut program);

    let (id, value) = program.enums.iter().find(|(_, data)| data.name == "Value").expect("value.mbt has it");
    let mut runtime = Runtime {
        variants: value
            .variants
            .iter()
            .zip(0..)
            .map(|(variant, index)| (variant.name.clone(), index))
            .collect(),
        functions: program.functions.iter().map(|(id, function)| (function.name.clone(), id)).collect(),
        value: program.types.intern(TypeKind::Enum(id, Vec::new())),
        program,
    };
    runtime.program.cold.extend(plain.cold.iter().map(|&name| runtime.functions[name]));
    runtime.program.inline.extend(plain.inline.iter().map(|&name| runtime.functions[name]));
    supply_length(&mut runtime);
    runtime
}

/// The runtime's spans would be read as places in the guest's file.
fn forget_places(program: &mut Program) {
    for expr in program.exprs.values_mut() {
        expr.span = Span::default();
        if let ExprKind::Arithmetic(_, terms) = &mut expr.kind {
            terms.iter_mut().for_each(|term| term.span = Span::default());
        }
    }
    program.locals.values_mut().for_each(|local| local.span = Span::default());
    program.globals.values_mut().for_each(|global| global.span = Span::default());
    program.functions.values_mut().for_each(|function| function.span = Span::default());
}

fn supply_length(runtime: &mut Runtime) {
    let id = runtime.function("length");
    let program = &mut runtime.program;
    let lambda = &program.functions[id].lambda;
    let param = lambda.params[0];
    let array = Expr { kind: ExprKind::Local(param), ty: program.locals[param].ty, span: Span::default() };
    program.exprs[lambda.body].kind = ExprKind::Length(program.exprs.push(array));
}

/// The runtime as plain MiniMoonBit, and what was taken out of it.
#[derive(Default)]
struct Plain<'a> {
    text: String,
    failures: Vec<(String, String)>,
    inline: Vec<&'a str>,
    cold: Vec<&'a str>,
}

impl<'a> Plain<'a> {
    fn add(&mut self, mut rest: &'a str) {
        while let Some(start) = rest.find(['/', '#', '"', '\'']) {
            self.text += &rest[..start];
            rest = self.rewrite(&rest[start..]);
        }
        self.text += rest;
    }

    /// Rewrites what `text` starts with, and gives what follows.
    fn rewrite(&mut self, text: &'a str) -> &'a str {
        let (first, rest) = text.split_at(1);
        if text.starts_with("//") {
            text.trim_start_matches(|character| character != '\n')
        } else if let ("#", Some((mark, function))) = (first, rest.split_once('\n')) {
            let marked = if mark.trim_end() == "cold" { &mut self.cold } else { &mut self.inline };
            marked.extend(function.split([' ', '(']).nth(1));
            function
        } else if let "\"" | "'" = first {
            let length = super::reader::quoted_length(text).expect("the runtime's quotes are closed");
            let content = unescape(&text[1..length - 1], 0).expect("the runtime's escapes are known");
            self.literal(content, first == "'");
            &text[length..]
        } else {
            self.text += first;
            rest
        }
    }

    fn literal(&mut self, content: String, is_character: bool) {
        if self.text.ends_with("fail(") {
            let name = format!("fail_{}", self.failures.len());
            self.text.replace_range(self.text.len() - "fail(".len().., &format!("{name}("));
            self.failures.push((name, content));
        } else {
            let codes =
                content.chars().map(|code| u32::from(code).to_string()).collect::<Vec<_>>().join(", ");
            self.text += &if is_character { codes } else { format!("[{codes}]") };
        }
    }
}
