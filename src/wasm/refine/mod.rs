//! From trees with a local for every value to tight stack code. Each pass takes linear time.

mod flatten;
mod liveness;
mod locals;
mod peephole;
mod spill;
mod stackify;

use wasm_encoder::ValType;

use super::builder::Builder;
use super::code::Step;
use super::limits;

/// Takes the builder's code, and gives its final form and the locals that follow the parameters.
pub fn refine(b: &mut Builder, params: usize) -> (Vec<Step>, Vec<ValType>) {
    let trees = stackify::run(std::mem::take(&mut b.code), b.locals.len(), params);
    let steps = peephole::run(flatten::run(trees));
    let (mut steps, mut locals) = locals::allocate(steps, &b.locals, params);
    if params + locals.len() > limits::LOCALS {
        (steps, locals) = spill::run(b, steps, params, &locals);
    }
    (peephole::run(steps), locals)
}
