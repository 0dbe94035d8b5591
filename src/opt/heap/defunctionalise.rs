//! Defunctionalisation: turns closures into data (Reynolds, "Definitional Interpreters for Higher-Order
//! Programming Languages"; Cejtin, Jagannathan and Weeks, "Flow-Directed Closure Conversion for Typed
//! Languages").
//!
//! ```text
//! c = closure add n        =>   c = new Add n
//! r = call_closure c, x         r = match c { Add(n) => add(n, x); Negate => negate(x) }
//! ```
//!
//! A closure's shape becomes an enum with a variant for each function that reaches it. With one such
//! function, that is just a record of captures and a direct call.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::edit::{Writer, declare, operands};
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    let mut targets: SecondaryMap<Shape, Vec<Func>> = SecondaryMap::new();
    let mut variants = FxHashMap::default();
    module.each_stmt(|function, stmt| {
        if let Some(Op::Closure(code)) = stmt.op() {
            let shape = function.values[stmt.result()].shape();
            variants.entry((shape, code)).or_insert_with(|| {
                targets[shape].push(code);
                targets[shape].len() as u32 - 1
            });
        }
    });
    let mut appliers = SecondaryMap::new();
    for shape in module.shapes.keys() {
        if let ShapeData::Closure(signature) = module.shapes[shape].clone() {
            let variants: Vec<_> =
                targets[shape].iter().map(|&code| variant(&module.functions[code], &signature)).collect();
            appliers[shape] = module.functions.push(applier(shape, &signature, &targets[shape], &variants));
            module.shapes[shape] = ShapeData::Data { name: "Closure".into(), variants };
        }
    }
    for function in module.functions.values_mut() {
        function.rewrite(|mut stmt, out| {
            match stmt.op() {
                Some(Op::Closure(code)) => {
                    let variant = variants[&(out.function.values[stmt.result()].shape(), code)];
                    stmt = out.function.construct(stmt, variant);
                }
                Some(Op::CallClosure) => {
                    stmt.kind = Op::Call(appliers[out.function.type_of(stmt.subject()).shape()]).into()
                }
                _ => {}
            }
            out.stmts.push(stmt);
        });
    }
    module.promises.insert(Promise::NoClosures);
}

fn variant(code: &Function, signature: &Signature) -> Variant {
    let captures = &code.params[..code.params.len() - signature.params.len()];
    let field =
        |(index, &capture)| Field { name: format!("{index}"), ty: code.values[capture], mutable: false };
    Variant { name: code.name.clone(), fields: captures.iter().enumerate().map(field).collect() }
}

/// The function that calls any closure of this shape.
fn applier(shape: Shape, signature: &Signature, targets: &[Func], variants: &[Variant]) -> Function {
    let params = [&[Type::Ref(shape)], &signature.params[..]].concat();
    let mut function = declare("apply".into(), &Signature { params, results: signature.results.clone() });
    let params = operands(&function.params);
    let (&closure, passed) = params.split_first().expect("the closure comes first");
    let case = |(variant, (&code, data)): (u32, (&Func, &Variant))| {
        let mut out = Writer::new(&mut function, None);
        let capture = |(field, data): (u32, &Field)| out.op(Op::Get { variant, field }, [closure], data.ty);
        let args: Operands = (0..).zip(&data.fields).map(capture).chain(passed.iter().copied()).collect();
        let results = out.push(Op::Call(code), args, &signature.results);
        (vec![variant as i32], out.finish(Goto::Return, results))
    };
    let cases: Vec<_> = (0..).zip(targets.iter().zip(variants)).map(case).collect();
    let mut out = Writer::new(&mut function, None);
    let tag = if cases.len() > 1 { out.op(Op::Tag, [closure], Type::Int) } else { Operand::Int(0) };
    function.body = out.dispatch(tag, cases);
    function
}
