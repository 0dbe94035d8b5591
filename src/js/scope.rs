//! The top level of the module: what everything is called, and which helpers are in use.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::data::Layout;
use super::names::{Names, is_identifier_part, quoted};
use super::tree::{Expr, int, prefix, word};
use crate::ir::{Func, Global, Import, Module, Operand, Shape, Site, Type};

/// Where the results after a function's first travel, by type.
const EXTRAS: [(&str, &str); 3] =
    [("extraInts", "Int32Array"), ("extraDoubles", "Float64Array"), ("extraObjects", "Array")];

pub struct Scope<'a> {
    pub module: &'a Module,
    pub functions: PrimaryMap<Func, String>,
    pub layouts: SecondaryMap<Shape, Layout>,
    /// The function that makes a closure, for each function and number of captures.
    pub closure_makers: BTreeMap<(Func, usize), String>,
    globals: PrimaryMap<Global, String>,
    names: Names,
    helpers: BTreeSet<&'static str>,
    extras: [usize; 3],
    strip: bool,
}

impl<'a> Scope<'a> {
    pub fn new(module: &'a Module, strip: bool) -> Scope<'a> {
        let (mut names, mut properties) = (Names::of_module(), Names::of_object());
        let functions = module.functions.iter().map(|(func, function)| match func == module.entry {
            true => "main".into(),
            false => names.fresh(if strip { "f" } else { &function.name }),
        });
        let functions = functions.collect();
        let layouts =
            module.shapes.iter().map(|(shape, data)| (shape, Layout::new(data.variants(), &mut names)));
        Scope {
            module,
            functions,
            layouts: layouts.collect(),
            closure_makers: BTreeMap::new(),
            globals: module.globals.values().map(|global| properties.fresh(&global.name)).collect(),
            names,
            helpers: BTreeSet::new(),
            extras: [0; 3],
            strip,
        }
    }

    pub fn constant(&self, operand: Operand) -> Expr {
        match operand {
            Operand::Int(number) => int(number),
            Operand::Double(bits) => double(f64::from_bits(bits)),
            Operand::Variant(shape, variant) => self.layouts[shape].constant(variant),
            Operand::Null(_) => word("null"),
            Operand::Value(value) => unreachable!("{value} is not a constant"),
        }
    }

    /// Globals are properties: V8 treats one that is written once as a constant, and updates a double
    /// in place, neither of which it does for a variable.
    pub fn global(&self, global: Global) -> Expr {
        word("globals").member(&self.globals[global])
    }

    pub fn import(&self, import: Import) -> Expr {
        let name = &self.module.imports[import].name;
        if name.chars().all(is_identifier_part) {
            word(name)
        } else {
            word("globalThis").index(word(quoted(name)))
        }
    }

    pub fn closure(&mut self, func: Func, captures: Vec<Expr>) -> Expr {
        if captures.is_empty() {
            return word(&self.functions[func]);
        }
        let name = || self.names.fresh(&format!("closure_of_{}", self.functions[func]));
        word(&*self.closure_makers.entry((func, captures.len())).or_insert_with(name)).call(captures)
    }

    /// The places for all results but the first. They are read straight after the call, so no
    /// object is needed.
    pub fn extra_results(&mut self, results: &[Type]) -> Vec<Expr> {
        let mut counts = [0; 3];
        let places = results.iter().skip(1).map(|ty| {
            let kind = match ty {
                Type::Int => 0,
                Type::Double => 1,
                Type::Ref(_) => 2,
            };
            counts[kind] += 1;
            self.extras[kind] = self.extras[kind].max(counts[kind]);
            word(EXTRAS[kind].0).index(int(counts[kind] as i32 - 1))
        });
        places.collect()
    }

    /// A function of `support.js`.
    pub fn helper(&mut self, name: &'static str) -> Expr {
        self.helpers.insert(name);
        word(name)
    }

    /// Calls a helper that can fail, which takes the line and the column last.
    pub fn failing(&mut self, name: &'static str, mut args: Vec<Expr>, site: Option<Site>) -> Expr {
        if let Some(place) = self.module.frames(site).next().filter(|_| !self.strip) {
            args.extend([place.line, place.column].map(|number| int(number as i32)));
        }
        self.helpers.insert("failure");
        self.helper(name).call(args).at(site)
    }

    /// The error for a failure.
    pub fn failure(&mut self, message: &str, site: Option<Site>) -> Expr {
        self.failing("failure", vec![word(quoted(message))], site)
    }

    /// The definitions of the state and the helpers that the code has asked for.
    pub fn support(&self) -> Vec<String> {
        let mut state = Vec::new();
        if self.helpers.contains("failure") {
            let file = if self.strip { "" } else { &self.module.file };
            state.push(format!("const sourceFile = {};\n", quoted(file)));
        }
        if !self.globals.is_empty() {
            state.push("const globals = {};\n".into());
        }
        let extras = EXTRAS.iter().zip(self.extras).filter(|&(_, count)| count > 0);
        state.extend(extras.map(|((name, kind), count)| format!("const {name} = new {kind}({count});\n")));

        let is_used =
            |text: &String| self.helpers.iter().any(|name| text.starts_with(&format!("function {name}(")));
        let helpers = paragraphs(include_str!("support.js")).into_iter().filter(is_used);
        (!state.is_empty()).then(|| state.concat()).into_iter().chain(helpers).collect()
    }
}

/// The runs of lines between blank ones. Lines end in `\n`, whatever they end in in the checkout.
fn paragraphs(text: &str) -> Vec<String> {
    let lines: Vec<_> = text.lines().collect();
    lines.split(|line| line.is_empty()).map(|paragraph| paragraph.join("\n") + "\n").collect()
}

fn double(number: f64) -> Expr {
    match number {
        _ if number.is_nan() => word("NaN"),
        _ if number.is_sign_negative() => prefix("-", double(-number)),
        f64::INFINITY => word("Infinity"),
        _ => word(format!("{number:?}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paragraphs_are_alike_with_either_line_end() {
        for text in ["a\nb\n\nc\n", "a\r\nb\r\n\r\nc\r\n"] {
            assert_eq!(paragraphs(text), ["a\nb\n", "c\n"]);
        }
    }
}
