//! Unboxing: replaces small immutable data with its fields, everywhere at once: in variables, parameters,
//! results, globals and other objects.
//!
//! ```text
//! fn f() -> Pair { p = new Pair a, b; return p }   =>   fn f() -> Int, Int { return a, b }
//! ```
//!
//! Such data has no identity, so copying it changes nothing. An enum becomes a tag and slots that its
//! variants share.

mod plan;

use std::mem::take;
use std::ops::Range;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use self::plan::Plan;
use crate::ir::*;
use crate::opt::edit::{Writer, operands};
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    let plan = Plan::new(module);
    if module.shapes.keys().all(|shape| plan.flat(Type::Ref(shape)).is_none()) {
        return;
    }
    let mut globals = PrimaryMap::new();
    for (_, GlobalData { name, initial }) in take(&mut module.globals) {
        let part =
            |ty| module.globals.push(GlobalData { name: name.clone(), initial: Operand::placeholder(ty) });
        globals.push(plan.flatten([initial.constant_type()]).into_iter().map(part).collect());
    }
    for function in module.functions.values_mut() {
        let mut pass =
            Unbox { plan: &plan, shapes: &module.shapes, globals: &globals, parts: SecondaryMap::new() };
        let params = take(&mut function.params);
        function.params = pass.define(function, &params).into_vec();
        function.results = plan.flatten(take(&mut function.results));
        function.edit(|function, body| pass.body(function, body));
    }
    for shape in module.shapes.values_mut() {
        flatten_shape(&plan, shape);
    }
}

fn flatten_shape(plan: &Plan, shape: &mut ShapeData) {
    let flatten = |field: Field| {
        let types = plan.flatten([field.ty]);
        let is_split = types.len() > 1;
        let name = move |name: &str, index| if is_split { format!("{name}_{index}") } else { name.into() };
        types.into_iter().enumerate().map(move |(index, ty)| Field {
            name: name(&field.name, index),
            ty,
            ..field
        })
    };
    match shape {
        ShapeData::Data { variants, .. } => {
            for variant in variants {
                variant.fields = take(&mut variant.fields).into_iter().flat_map(flatten).collect();
            }
        }
        ShapeData::Array { element, .. } => *element = plan.flatten([*element])[0],
        ShapeData::Closure(_) => {}
    }
}

struct Unbox<'a> {
    plan: &'a Plan,
    shapes: &'a PrimaryMap<Shape, ShapeData>,
    globals: &'a PrimaryMap<Global, Vec<Global>>,
    /// What stands for each value that is gone.
    parts: SecondaryMap<Value, Option<Operands>>,
}

impl Unbox<'_> {
    fn define(&mut self, function: &mut Function, values: &[Value]) -> Values {
        let mut defined = Values::new();
        for &value in values {
            let parts = self.plan.flat(function.values[value]).map(|flat| function.new_values(&flat.slots));
            self.parts[value] = parts.as_deref().map(operands);
            defined.extend(parts.unwrap_or_else(|| [value][..].into()));
        }
        defined
    }

    fn expand(&self, args: &[Operand]) -> Operands {
        let expand = |&arg: &Operand| match arg {
            Operand::Value(value) => self.parts[value].clone(),
            Operand::Variant(shape, variant) => self.build(Type::Ref(shape), variant, &[]),
            Operand::Null(shape) => self.build(Type::Ref(shape), 0, &[]),
            Operand::Int(_) | Operand::Double(_) => None,
        };
        args.iter().flat_map(|arg| expand(arg).unwrap_or_else(|| [*arg][..].into())).collect()
    }

    /// The parts of unboxed data with these flattened fields.
    fn build(&self, ty: Type, variant: u32, fields: &[Operand]) -> Option<Operands> {
        let flat = self.plan.flat(ty)?;
        let mut parts: Operands = flat.slots.iter().map(|&ty| Operand::placeholder(ty)).collect();
        if flat.has_tag {
            parts[0] = Operand::Int(variant as i32);
        }
        for (&place, &field) in flat.places[variant as usize].iter().zip(fields) {
            parts[place] = field;
        }
        Some(parts)
    }

    /// Where a field lies among its variant's flattened fields.
    fn span(&self, ty: Type, variant: u32, field: u32) -> Range<usize> {
        let fields = &self.shapes[ty.shape()].variants()[variant as usize].fields;
        let start = fields[..field as usize].iter().map(|field| self.plan.width(field.ty)).sum();
        start..start + self.plan.width(fields[field as usize].ty)
    }

    fn body(&mut self, function: &mut Function, body: &mut Body) {
        let mut out = Writer::new(function, None);
        for mut stmt in take(&mut body.stmts) {
            out.site = stmt.site;
            if let Some(parts) = self.on_unboxed(&stmt, &mut out) {
                self.parts[stmt.result()] = Some(parts);
                continue;
            }
            let subject = stmt.args.first().map(|&arg| out.function.type_of(arg));
            if let Kind::Loop(_, params, _) = &mut stmt.kind {
                *params = self.define(out.function, params);
            }
            for inner in stmt.bodies_mut() {
                self.body(out.function, inner);
            }
            stmt.args = self.expand(&stmt.args);
            stmt.results = self.define(out.function, &stmt.results);
            self.for_each_part(stmt, subject, &mut out);
        }
        body.stmts = out.stmts;
        body.exit.args = self.expand(&body.exit.args);
    }

    /// The parts of the result, if this statement makes or looks at unboxed data.
    fn on_unboxed(&self, stmt: &Stmt, out: &mut Writer) -> Option<Operands> {
        let op = stmt.op().filter(|op| matches!(op, Op::New(_) | Op::Get { .. } | Op::Tag | Op::Is(_)))?;
        let args = self.expand(&stmt.args);
        if let Op::New(variant) = op {
            return self.build(out.function.values[stmt.result()], variant, &args);
        }
        let ty = out.function.type_of(stmt.subject());
        let flat = self.plan.flat(ty)?;
        let tag = args.first().copied().filter(|_| flat.has_tag).unwrap_or(Operand::Int(0));
        Some(match op {
            Op::Get { variant, field } => flat.places[variant as usize][self.span(ty, variant, field)]
                .iter()
                .map(|&place| args[place])
                .collect(),
            Op::Is(variant) => [out.int(Binary::Eq, tag, Operand::Int(variant as i32))][..].into(),
            _ => [tag][..].into(),
        })
    }

    /// Writes a statement whose arguments and results are flattened, once for each part that it moves.
    fn for_each_part(&self, stmt: Stmt, subject: Option<Type>, out: &mut Writer) {
        let (args, results, site) = (&stmt.args, &stmt.results, stmt.site);
        let mut write = |result: Option<Value>, op, args: &[Operand]| {
            out.stmts.push(Stmt::new(result, op, args.to_vec(), site))
        };
        match (stmt.op(), subject) {
            (Some(Op::Get { variant, field }), Some(ty)) => {
                for (field, &result) in self.span(ty, variant, field).zip(results) {
                    write(Some(result), Op::Get { variant, field: field as u32 }, args);
                }
            }
            (Some(Op::Set { variant, field }), Some(ty)) if let [data, parts @ ..] = &args[..] => {
                for (field, &part) in self.span(ty, variant, field).zip(parts) {
                    write(None, Op::Set { variant, field: field as u32 }, &[*data, part]);
                }
            }
            (Some(Op::GetGlobal(global)), _) => {
                for (&part, &result) in self.globals[global].iter().zip(results) {
                    write(Some(result), Op::GetGlobal(part), &[]);
                }
            }
            (Some(Op::SetGlobal(global)), _) => {
                for (&part, &arg) in self.globals[global].iter().zip(args) {
                    write(None, Op::SetGlobal(part), &[arg]);
                }
            }
            (Some(Op::Select), _) if let [condition, choices @ ..] = &args[..] => {
                let (if_true, if_false) = choices.split_at(results.len());
                for (part, &result) in results.iter().enumerate() {
                    write(Some(result), Op::Select, &[*condition, if_true[part], if_false[part]]);
                }
            }
            (Some(Op::New(variant)), _) => out.stmts.push(out.function.construct(stmt, variant)),
            _ => out.stmts.push(stmt),
        }
    }
}
