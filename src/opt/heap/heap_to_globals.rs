//! Heap to globals: when a program makes only one object of a shape, that object's numeric fields become
//! globals, and no reference to it need be passed around.
//!
//! ```text
//! c = new Cell 0; …; n = get c.value   =>   set_global Cell.value 0; …; n = get_global Cell.value
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    let mut makers: SecondaryMap<Shape, usize> = SecondaryMap::new();
    module.each_stmt(|function, stmt| {
        if let Some(Op::New(_)) = stmt.op() {
            makers[function.values[stmt.result()].shape()] += 1;
        }
    });
    let entry = &module.functions[module.entry];
    let mut made_once = Vec::new();
    each_outside_loops(&entry.body, &mut |stmt| {
        if let Some(Op::New(variant)) = stmt.op() {
            made_once.push((entry.values[stmt.result()].shape(), variant));
        }
    });

    // A reference stays in its field: a global would keep what it points to after the object is gone.
    let mut globals = FxHashMap::default();
    for (shape, variant) in made_once.into_iter().filter(|&(shape, _)| makers[shape] == 1) {
        let data = &module.shapes[shape].variants()[variant as usize];
        for (index, field) in (0..).zip(&data.fields).filter(|(_, field)| !matches!(field.ty, Type::Ref(_))) {
            let global = GlobalData {
                name: format!("{}.{}", data.name, field.name),
                initial: Operand::placeholder(field.ty),
            };
            globals.insert((Type::Ref(shape), variant, index), module.globals.push(global));
        }
    }
    if globals.is_empty() {
        return;
    }

    for function in module.functions.values_mut() {
        function.rewrite(|mut stmt, out| {
            match stmt.op() {
                Some(Op::New(variant)) => {
                    for (field, &arg) in (0..).zip(&stmt.args) {
                        if let Some(&global) =
                            globals.get(&(out.function.values[stmt.result()], variant, field))
                        {
                            out.push(Op::SetGlobal(global), [arg], &[]);
                        }
                    }
                }
                Some(Op::Get { variant, field } | Op::Set { variant, field }) => {
                    if let Some(&global) =
                        globals.get(&(out.function.type_of(stmt.subject()), variant, field))
                    {
                        stmt.args.remove(0);
                        stmt.kind =
                            if stmt.args.is_empty() { Op::GetGlobal(global) } else { Op::SetGlobal(global) }
                                .into();
                    }
                }
                _ => {}
            }
            out.stmts.push(stmt);
        });
    }
}

fn each_outside_loops(body: &Body, visit: &mut impl FnMut(&Stmt)) {
    for stmt in body.stmts.iter().filter(|stmt| !matches!(stmt.kind, Kind::Loop(..))) {
        visit(stmt);
        for inner in stmt.bodies() {
            each_outside_loops(inner, visit);
        }
    }
}
