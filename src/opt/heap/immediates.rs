//! Immediate integers: keeps a variant that holds only an Int, such as an interpreter's `Number(n)`,
//! off the heap.
//!
//! ```text
//! v = new Number n; call f v; m = get v.0   =>   call f Number, n; m = n
//! ```
//!
//! Each value of its enum becomes a reference and a word. A variant that ends in an Int keeps that
//! in the word, so the number's reference is a constant, and a buffer with a new length keeps its
//! reference. An array of such values becomes two arrays.

use std::mem::take;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::*;
use crate::opt::manager::Context;

/// Doubling a longer list of parameters or fields could pass an engine's limit.
const LONGEST_LIST: usize = 480;

pub fn run(module: &mut Module, _: &mut Context) {
    let Some(encoding) = Encoding::new(module) else { return };
    let mut globals = PrimaryMap::new();
    for (_, GlobalData { name, initial }) in take(&mut module.globals) {
        let parts = encoding.constant(initial).into_iter();
        globals.push(
            parts.map(|initial| module.globals.push(GlobalData { name: name.clone(), initial })).collect(),
        );
    }
    for function in module.functions.values_mut() {
        let (mut body, params) = (take(&mut function.body), take(&mut function.params));
        function.results = encoding.flatten(&function.results);
        let mut encoder = Encoder {
            encoding: &encoding,
            globals: &globals,
            function,
            parts: SecondaryMap::new(),
            holders: FxHashMap::default(),
        };
        let params = encoder.define(&params).into_vec();
        encoder.body(&mut body);
        (function.body, function.params) = (body, params);
    }
}

struct Encoding {
    /// For the chosen enums and each array of them, the type of the second part.
    words: SecondaryMap<Shape, Option<Type>>,
    /// Where each field starts now, by shape, variant and field. One that is in the word is absent.
    fields: FxHashMap<(Shape, u32, u32), u32>,
    /// The variants whose last field is in the word.
    in_word: FxHashSet<(Type, u32)>,
}

impl Encoding {
    /// Rewrites the module's shapes.
    fn new(module: &mut Module) -> Option<Encoding> {
        let is_number = |variant: &Variant| matches!(variant.fields[..], [Field { ty: Type::Int, .. }]);
        let is_chosen = |data: &ShapeData| data.variants().len() > 1 && data.variants().iter().any(is_number);
        module.shapes.values().find(|data| is_chosen(data))?;
        let params = module.functions.values().map(|function| function.params.len());
        let fields = module.shapes.values().flat_map(ShapeData::variants).map(|variant| variant.fields.len());
        if params.chain(fields).any(|length| length > LONGEST_LIST) {
            return None;
        }
        let mut encoding = Encoding {
            words: SecondaryMap::new(),
            fields: FxHashMap::default(),
            in_word: FxHashSet::default(),
        };
        for (shape, data) in &module.shapes {
            encoding.words[shape] = is_chosen(data).then_some(Type::Int);
        }
        for shape in module.shapes.keys() {
            encoding.word(shape, &mut module.shapes);
        }
        for (shape, data) in &mut module.shapes {
            match data {
                ShapeData::Data { variants, .. } => {
                    for (variant, index) in variants.iter_mut().zip(0..) {
                        encoding.lay_out(shape, index, variant);
                    }
                }
                ShapeData::Closure(Signature { params, results }) => {
                    (*params, *results) = (encoding.flatten(params), encoding.flatten(results));
                }
                ShapeData::Array { .. } => {}
            }
        }
        Some(encoding)
    }

    fn word(&mut self, shape: Shape, shapes: &mut PrimaryMap<Shape, ShapeData>) -> Option<Type> {
        if let (None, &ShapeData::Array { element: Type::Ref(inner), .. }) =
            (self.words[shape], &shapes[shape])
        {
            let element = self.word(inner, shapes)?;
            self.words[shape] = Some(Type::Ref(shapes.push(ShapeData::Array { element, bytes: false })));
        }
        self.words[shape]
    }

    fn lay_out(&mut self, shape: Shape, index: u32, variant: &mut Variant) {
        let mut fields = take(&mut variant.fields);
        if self.words[shape].is_some() && fields.pop_if(|last| last.ty == Type::Int).is_some() {
            self.in_word.insert((Type::Ref(shape), index));
        }
        for (field, position) in fields.into_iter().zip(0..) {
            self.fields.insert((shape, index, position), variant.fields.len() as u32);
            let word =
                self.second(field.ty).map(|ty| Field { name: format!("{}_word", field.name), ty, ..field });
            variant.fields.extend([field].into_iter().chain(word));
        }
    }

    fn second(&self, ty: Type) -> Option<Type> {
        if let Type::Ref(shape) = ty { self.words[shape] } else { None }
    }

    fn flatten(&self, types: &[Type]) -> Vec<Type> {
        types.iter().flat_map(|&ty| [ty].into_iter().chain(self.second(ty))).collect()
    }

    fn constant(&self, operand: Operand) -> Operands {
        [operand].into_iter().chain(self.second(operand.constant_type()).map(Operand::placeholder)).collect()
    }
}

struct Encoder<'a> {
    encoding: &'a Encoding,
    globals: &'a PrimaryMap<Global, Vec<Global>>,
    function: &'a mut Function,
    /// What stands for each old value. A reference comes before its word.
    parts: SecondaryMap<Value, Operands>,
    /// For the first field of a variant, the reference that it was read from.
    holders: FxHashMap<(Operand, Type, u32), Operand>,
}

impl Encoder<'_> {
    fn define(&mut self, values: &[Value]) -> Values {
        let mut all = Values::new();
        for &value in values {
            let word =
                self.encoding.second(self.function.values[value]).map(|ty| self.function.new_value(ty));
            let parts = [value].into_iter().chain(word);
            self.parts[value] = parts.clone().map(Operand::from).collect();
            all.extend(parts);
        }
        all
    }

    fn split(&self, operands: &[Operand]) -> Operands {
        let parts = |&operand: &Operand| match operand {
            Operand::Value(value) => self.parts[value].clone(),
            constant => self.encoding.constant(constant),
        };
        operands.iter().flat_map(parts).collect()
    }

    fn body(&mut self, body: &mut Body) {
        for mut stmt in take(&mut body.stmts) {
            if let Some(op) = stmt.op() {
                let site = stmt.site;
                self.op(op, &stmt, &mut |op, results, args| {
                    body.stmts.push(Stmt::new(results.iter().copied(), op, args.iter().copied(), site));
                });
                continue;
            }
            if let Kind::Loop(_, params, _) = &mut stmt.kind {
                *params = self.define(params);
            }
            for inner in stmt.bodies_mut() {
                self.body(inner);
            }
            body.stmts.push(Stmt {
                results: self.define(&stmt.results),
                args: self.split(&stmt.args),
                ..stmt
            });
        }
        body.exit.args = self.split(&body.exit.args);
    }

    fn op(&mut self, op: Op, stmt: &Stmt, emit: &mut impl FnMut(Op, &[Value], &[Operand])) {
        let (args, results) = (self.split(&stmt.args), self.define(&stmt.results));
        let subject = || *args.first().expect("the operation has a subject");
        let start_of = |variant, field| {
            self.encoding.fields.get(&(self.function.type_of(subject()).shape(), variant, field)).copied()
        };
        let last = self.split(&stmt.args[stmt.args.len().saturating_sub(1)..]);
        let each_result = results.chunks(1).enumerate();
        match op {
            Op::New(variant) if let [data, _] = results[..] => {
                let ty = self.function.values[data];
                let (fields, word) = match &args[..] {
                    [fields @ .., word] if self.encoding.in_word.contains(&(ty, variant)) => (fields, *word),
                    fields => (fields, Operand::Int(0)),
                };
                let reference = match stmt.args[..] {
                    _ if fields.is_empty() => Operand::Variant(ty.shape(), variant),
                    [only, _] if let Some(&holder) = self.holders.get(&(only, ty, variant)) => holder,
                    _ => {
                        emit(op, &[data], fields);
                        data.into()
                    }
                };
                self.parts[data].copy_from_slice(&[reference, word]);
            }
            Op::Get { variant, field } => {
                let data = subject();
                match (start_of(variant, field), &args[..]) {
                    (Some(start), _) => {
                        for (part, result) in each_result {
                            emit(Op::Get { variant, field: start + part as u32 }, result, &[data]);
                        }
                    }
                    (None, &[_, word]) => self.parts[stmt.result()].copy_from_slice(&[word]),
                    (None, _) => unreachable!("a field that has no place is in the word"),
                }
                let ty = self.function.type_of(data);
                if field == 0 && self.encoding.in_word.contains(&(ty, variant)) {
                    self.holders.insert((stmt.result().into(), ty, variant), data);
                }
            }
            Op::Set { variant, field } => {
                let fields = start_of(variant, field).into_iter().flat_map(|start| start..);
                for (field, part) in fields.zip(last) {
                    emit(Op::Set { variant, field }, &[], &[subject(), part]);
                }
            }
            Op::Tag | Op::Is(_) | Op::Length => emit(op, &results, &[subject()]),
            Op::Check(Check::Index) if let [array, .., index, length] = args[..] => {
                emit(op, &[], &[array, index, length]);
            }
            Op::NewArray if let [length, ..] = args[..] => {
                for (part, result) in each_result {
                    emit(op, result, &[length, last[part]]);
                }
            }
            Op::ArrayOf => {
                for (part, result) in each_result {
                    emit(
                        op,
                        result,
                        &args.iter().copied().skip(part).step_by(results.len()).collect::<Vec<_>>(),
                    );
                }
            }
            Op::Load if let [index] = last[..] => {
                for (part, result) in each_result {
                    emit(op, result, &[args[part], index]);
                }
            }
            Op::Store => {
                for part in 0..last.len() {
                    emit(op, &[], &[args[part], args[last.len()], last[part]]);
                }
            }
            Op::GetGlobal(global) => {
                for (part, result) in each_result {
                    emit(Op::GetGlobal(self.globals[global][part]), result, &[]);
                }
            }
            Op::SetGlobal(global) => {
                for (&global, part) in self.globals[global].iter().zip(last) {
                    emit(Op::SetGlobal(global), &[], &[part]);
                }
            }
            _ => emit(op, &results, &args),
        }
    }
}
