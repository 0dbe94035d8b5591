//! The IR's text form, for `--emit ir`, `--print-after` and the tests of passes.
//!
//! Values and labels are numbered as they appear, so the text does not depend on a function's history.

use std::fmt::{self, Display, Formatter, Write};

use rustc_hash::FxHashMap;

use super::*;

impl Display for Module {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let spellings = Spellings::new(self);
        let names = Names { module: self, spellings: &spellings };
        for (shape, data) in &self.shapes {
            writeln!(out, "shape {} = {}", names.shape(shape), names.shape_data(data))?;
        }
        for import in self.imports.values() {
            writeln!(out, "import {}{}", import.name, names.signature(&import.signature))?;
        }
        for (global, data) in &self.globals {
            let (ty, initial) = (names.ty(data.initial.constant_type()), names.constant(data.initial));
            writeln!(out, "global {}: {ty} = {initial}", names.global(global))?;
        }
        let mut first = self.shapes.is_empty() && self.imports.is_empty() && self.globals.is_empty();
        for func in self.functions.keys() {
            if !std::mem::take(&mut first) {
                writeln!(out)?;
            }
            names.function(func, &mut *out)?;
        }
        Ok(())
    }
}

impl Module {
    /// One function, as the whole module's text would show it.
    pub fn function_text(&self, func: Func, spellings: &Spellings) -> String {
        let mut text = String::new();
        Names { module: self, spellings }.function(func, &mut text).expect("a string takes any text");
        text
    }
}

/// A distinct name for each function, global and shape.
pub struct Spellings {
    functions: Vec<String>,
    globals: Vec<String>,
    shapes: Vec<String>,
}

impl Spellings {
    pub fn new(module: &Module) -> Spellings {
        let shapes = module.shapes.values().map(|shape| match shape {
            ShapeData::Data { name, .. } => name,
            ShapeData::Array { .. } => "Array",
            ShapeData::Closure(_) => "Closure",
        });
        Spellings {
            functions: distinct(module.functions.values().map(|function| &*function.name)),
            globals: distinct(module.globals.values().map(|global| &*global.name)),
            shapes: distinct(shapes),
        }
    }

    /// Whether the module has gained nothing since these were made.
    pub fn cover(&self, module: &Module) -> bool {
        self.functions.len() == module.functions.len()
            && self.globals.len() == module.globals.len()
            && self.shapes.len() == module.shapes.len()
    }
}

struct Names<'a> {
    module: &'a Module,
    spellings: &'a Spellings,
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut counts = FxHashMap::default();
    let number = |name| match *counts.entry(name).and_modify(|count| *count += 1).or_insert(1) {
        1 => String::from(name),
        count => format!("{name}#{count}"),
    };
    names.map(number).collect()
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

impl Names<'_> {
    fn function(&self, func: Func, out: impl Write) -> fmt::Result {
        let (values, labels) = (FxHashMap::default(), FxHashMap::default());
        Printer { names: self, function: &self.module.functions[func], values, labels, out }.function(func)
    }

    fn func(&self, func: Func) -> &str {
        &self.spellings.functions[func.as_u32() as usize]
    }

    fn global(&self, global: Global) -> &str {
        &self.spellings.globals[global.as_u32() as usize]
    }

    fn shape(&self, shape: Shape) -> &str {
        &self.spellings.shapes[shape.as_u32() as usize]
    }

    fn ty(&self, ty: Type) -> String {
        match ty {
            Type::Ref(shape) => self.shape(shape).into(),
            number => format!("{number:?}"),
        }
    }

    fn results(&self, results: &[Type]) -> String {
        match results {
            [] => String::new(),
            _ => format!(" -> {}", list(results.iter().map(|&ty| self.ty(ty)))),
        }
    }

    fn signature(&self, signature: &Signature) -> String {
        format!(
            "({}){}",
            list(signature.params.iter().map(|&ty| self.ty(ty))),
            self.results(&signature.results)
        )
    }

    fn shape_data(&self, shape: &ShapeData) -> String {
        let field = |field: &Field| {
            format!("{}{}: {}", if field.mutable { "mut " } else { "" }, field.name, self.ty(field.ty))
        };
        let variant = |variant: &Variant| match &variant.fields[..] {
            [] => variant.name.clone(),
            fields => format!("{}({})", variant.name, list(fields.iter().map(field))),
        };
        match shape {
            ShapeData::Data { variants, .. } => variants.iter().map(variant).collect::<Vec<_>>().join(" | "),
            ShapeData::Array { bytes: true, .. } => "[byte]".into(),
            ShapeData::Array { element, .. } => format!("[{}]", self.ty(*element)),
            ShapeData::Closure(signature) => format!("fn{}", self.signature(signature)),
        }
    }

    fn variant(&self, ty: Type, index: u32) -> &Variant {
        &self.module.shapes[ty.shape()].variants()[index as usize]
    }

    fn constant(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => value.to_string(),
            Operand::Int(number) => number.to_string(),
            Operand::Double(bits) => format!("{:?}", f64::from_bits(bits)),
            Operand::Variant(shape, index) => self.variant(Type::Ref(shape), index).name.clone(),
            Operand::Null(_) => "null".into(),
        }
    }
}

struct Printer<'a, W> {
    names: &'a Names<'a>,
    function: &'a Function,
    values: FxHashMap<Value, usize>,
    labels: FxHashMap<Label, usize>,
    out: W,
}

impl<W: Write> Printer<'_, W> {
    fn function(&mut self, func: Func) -> fmt::Result {
        let params = self.define(&self.function.params);
        let keyword = if func == self.names.module.entry { "entry" } else { "fn" };
        let results = self.names.results(&self.function.results);
        write!(self.out, "{keyword} {}({params}){results} ", self.names.func(func))?;
        self.body(&self.function.body, 0)
    }

    fn body(&mut self, body: &Body, indent: usize) -> fmt::Result {
        if body.stmts.is_empty() {
            let exit = self.exit(&body.exit);
            return writeln!(self.out, "{{ {exit} }}");
        }
        writeln!(self.out, "{{")?;
        for stmt in &body.stmts {
            self.stmt(stmt, indent + 2)?;
        }
        let exit = self.exit(&body.exit);
        writeln!(self.out, "{:indent$}  {exit}\n{:indent$}}}", "", "")
    }

    fn stmt(&mut self, stmt: &Stmt, indent: usize) -> fmt::Result {
        write!(self.out, "{:indent$}", "")?;
        if !stmt.results.is_empty() {
            let results = self.define(&stmt.results);
            write!(self.out, "{results} = ")?;
        }
        let args = self.operands(&stmt.args);
        match &stmt.kind {
            Kind::Op(op) => {
                let line = format!("{} {args}", self.op(*op, stmt));
                writeln!(self.out, "{}", line.trim_end())
            }
            Kind::Block(label, body) => {
                let label = self.label(*label);
                write!(self.out, "block {label} ")?;
                self.body(body, indent)
            }
            Kind::Loop(label, params, body) => {
                let label = self.label(*label);
                let bind = |(&param, &arg)| format!("{} = {}", self.define(&[param]), self.operands(&[arg]));
                let params = list(params.iter().zip(&stmt.args).map(bind));
                write!(self.out, "loop {label}({params}) ")?;
                self.body(body, indent)
            }
            Kind::If(body) => {
                write!(self.out, "if {args} ")?;
                self.body(body, indent)
            }
            Kind::Switch(cases) => {
                writeln!(self.out, "switch {args} {{")?;
                for (keys, body) in cases {
                    write!(self.out, "{:indent$}  {} => ", "", list(keys.iter().map(i32::to_string)))?;
                    self.body(body, indent + 2)?;
                }
                writeln!(self.out, "{:indent$}}}", "")
            }
        }
    }

    fn op(&self, op: Op, stmt: &Stmt) -> String {
        let names = self.names;
        let subject = |index| names.variant(self.function.type_of(stmt.subject()), index);
        let field = |variant, field| {
            format!("{}.{}", subject(variant).name, subject(variant).fields[field as usize].name)
        };
        match op {
            Op::Unary(unary) => snake_case(unary),
            Op::Binary(binary) => format!("{binary:?}").to_lowercase(),
            Op::Check(check) => format!("check_{}", snake_case(check)),
            Op::New(index) => {
                format!("new {}", names.variant(self.function.values[stmt.result()], index).name)
            }
            Op::Get { variant, field: index } => format!("get {}", field(variant, index)),
            Op::Set { variant, field: index } => format!("set {}", field(variant, index)),
            Op::Is(index) => format!("is {}", subject(index).name),
            Op::GetGlobal(global) => format!("get_global {}", names.global(global)),
            Op::SetGlobal(global) => format!("set_global {}", names.global(global)),
            Op::Closure(func) => format!("closure {}", names.func(func)),
            Op::Call(func) => format!("call {}", names.func(func)),
            Op::CallImport(import) => format!("call {}", names.module.imports[import].name),
            plain => snake_case(plain),
        }
    }

    fn exit(&mut self, exit: &Exit) -> String {
        let args = self.operands(&exit.args);
        let bracketed = if args.is_empty() { String::new() } else { format!("({args})") };
        let text = match exit.to {
            Goto::Break(label) => format!("break {}{bracketed}", self.label(label)),
            Goto::Continue(label) => format!("continue {}{bracketed}", self.label(label)),
            Goto::TailCall(func) => format!("tail_call {} {args}", self.names.func(func)),
            Goto::Fail(message) => format!("fail {:?}", self.names.module.messages[message]),
            plain => format!("{} {args}", snake_case(plain)),
        };
        text.trim_end().into()
    }

    fn define(&mut self, values: &[Value]) -> String {
        list(values.iter().map(|&value| {
            let next = self.values.len();
            format!(
                "v{}: {}",
                self.values.entry(value).or_insert(next),
                self.names.ty(self.function.values[value])
            )
        }))
    }

    fn label(&mut self, label: Label) -> String {
        let next = self.labels.len();
        format!("L{}", self.labels.entry(label).or_insert(next))
    }

    fn operands(&self, operands: &[Operand]) -> String {
        list(operands.iter().map(|&operand| match operand.value() {
            Some(value) => {
                self.values.get(&value).map_or(format!("undefined {value}"), |number| format!("v{number}"))
            }
            None => self.names.constant(operand),
        }))
    }
}

/// `NewArray` as `new_array`, and `FSqrt` as `fsqrt`.
fn snake_case(name: impl fmt::Debug) -> String {
    let mut text = String::new();
    for letter in format!("{name:?}").chars() {
        if letter.is_uppercase() && text.len() > 1 {
            text.push('_');
        }
        text.push(letter.to_ascii_lowercase());
    }
    text
}
