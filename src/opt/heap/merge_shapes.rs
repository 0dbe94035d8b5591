//! Type merging: joins the shapes that still look alike once the optimiser is done with them, so that the
//! output declares each only once.
//!
//! ```text
//! shape A = [Int]; shape B = [Int]; shape C = [B]   =>   shape A = [Int]; shape C = [A]
//! ```
//!
//! Shapes may be recursive, so this is Moore's algorithm for the least automaton.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::manager::Context;

/// Shapes that differ only deeper than this would take quadratic time to tell apart.
const MOST_ROUNDS: usize = 24;

pub fn run(module: &mut Module, _: &mut Context) {
    // Each shape's class is named by its first member.
    let mut classes: PrimaryMap<Shape, Shape> = module.shapes.keys().map(|_| Shape::from_u32(0)).collect();
    for _ in 0..MOST_ROUNDS {
        let mut firsts = FxHashMap::default();
        let refine = |(shape, data): (Shape, &ShapeData)| {
            let mut look = data.clone();
            look.each_shape_mut(|inner| *inner = classes[*inner]);
            *firsts.entry(look).or_insert(shape)
        };
        let refined: PrimaryMap<Shape, Shape> = module.shapes.iter().map(refine).collect();
        if refined == classes {
            for data in module.shapes.values_mut() {
                data.each_shape_mut(|shape| *shape = classes[*shape]);
            }
            module.each_shape_mut(&mut |shape| *shape = classes[*shape]);
            return;
        }
        classes = refined;
    }
}
