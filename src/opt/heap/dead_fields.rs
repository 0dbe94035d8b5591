//! Dead field elimination: removes the writes to globals, elements and fields that nothing reads, and
//! those fields themselves.
//!
//! ```text
//! p = new Item w, c; set p.colour, d; use(p.weight)   =>   p = new Item w; use(p.weight)
//! ```
//!
//! A field that nothing writes becomes immutable. An array that nothing reads starts with placeholders, as
//! no write is left to let go of its elements.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::*;
use crate::opt::analysis::effects::{Access, Location, access};
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    let (mut read, mut written) = (FxHashSet::default(), FxHashSet::default());
    module.each_stmt(|function, stmt| match stmt.op().and_then(|op| access(function, op, &stmt.args)) {
        Some((Access::Read, location)) => _ = read.insert(location),
        Some((Access::Write, location)) => _ = written.insert(location),
        None => {}
    });

    let mut new_indices = FxHashMap::default();
    for (shape, data) in &mut module.shapes {
        let ShapeData::Data { variants, .. } = data else { continue };
        for (index, variant) in (0..).zip(variants) {
            for (place, field) in (0..).zip(std::mem::take(&mut variant.fields)) {
                let location = Location::Field(shape, index, place);
                if read.contains(&location) {
                    new_indices.insert(location, variant.fields.len() as u32);
                    variant.fields.push(Field { mutable: written.contains(&location), ..field });
                }
            }
        }
    }

    for function in module.functions.values_mut() {
        function.rewrite(|mut stmt, out| {
            let accessed = stmt.op().and_then(|op| access(out.function, op, &stmt.args));
            match (&mut stmt.kind, accessed) {
                (_, Some((_, location))) if !read.contains(&location) => return,
                (Kind::Op(Op::Get { field, .. } | Op::Set { field, .. }), Some((_, location))) => {
                    *field = new_indices[&location]
                }
                (&mut Kind::Op(Op::New(variant)), _) => {
                    let (shape, mut fields) = (out.function.values[stmt.result()].shape(), 0..);
                    stmt.args.retain(|_| {
                        fields
                            .next()
                            .is_some_and(|field| read.contains(&Location::Field(shape, variant, field)))
                    });
                    stmt = out.function.construct(stmt, variant);
                }
                (&mut Kind::Op(op @ (Op::NewArray | Op::ArrayOf)), _) => {
                    let shape = out.function.values[stmt.result()].shape();
                    if !read.contains(&Location::Elements(shape)) {
                        for element in &mut stmt.args[usize::from(op == Op::NewArray)..] {
                            *element = Operand::placeholder(out.function.type_of(*element));
                        }
                    }
                }
                _ => {}
            }
            out.stmts.push(stmt);
        });
    }
}
