//! Function splitting: moves long runs of statements out of a huge function into functions of their own.
//!
//! ```text
//! fn f() { A; B; C }   =>   fn f() { x = f.part(); y = f.part#2(x); C }
//! ```
//!
//! Engines and register allocators take more than linear time over one function, and engines limit its size.

use std::mem::take;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::ir::*;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{MOST_RESULTS, Renamer, declare, operands};
use crate::opt::manager::Context;

/// A function up to this size stays whole.
const LARGEST_FUNCTION: usize = 8000;
/// One that writes more globals than this does not, since wasmtime would be slow to compile it.
const MOST_WRITTEN_GLOBALS: usize = 50;
/// A run ends at the first statement that brings it to this size.
const RUN_SIZE: usize = 1000;
const MOST_INPUTS: usize = 100;

pub fn run(module: &mut Module, _: &mut Context) {
    let mut made = Vec::new();
    let first = module.functions.len();
    for function in module.functions.values_mut().filter(|function| is_huge(&function.body)) {
        function.edit(|function, body| {
            let mut splitter = Splitter::new(function, body, first, &mut made);
            body.each_body_mut(&mut |body| splitter.body(body));
        });
    }
    for function in made {
        module.functions.push(function);
    }
}

fn is_huge(body: &Body) -> bool {
    let mut written = FxHashSet::default();
    body.each_stmt(&mut |stmt| {
        if let Some(Op::SetGlobal(global)) = stmt.op() {
            written.insert(global);
        }
    });
    body.size() > LARGEST_FUNCTION || written.len() > MOST_WRITTEN_GLOBALS
}

fn count_uses(body: &Body, uses: &mut SecondaryMap<Value, i32>, each: i32) {
    body.each_operand(&mut |operand| {
        if let Some(value) = operand.value() {
            uses[value] += each;
        }
    });
}

/// Whether control may leave these statements other than below them.
pub fn jumps_out(stmts: &[Stmt]) -> bool {
    let (scope, mut jumps_out) = (Scope::of_stmts(stmts), false);
    for body in stmts.iter().flat_map(Stmt::bodies) {
        body.each_exit(&mut |exit| jumps_out |= scope.is_left_by(exit.to));
    }
    jumps_out
}

pub struct Splitter<'a> {
    pub function: &'a Function,
    uses: SecondaryMap<Value, i32>,
    /// The index that the first new function will have.
    first: usize,
    made: &'a mut Vec<Function>,
}

impl<'a> Splitter<'a> {
    pub fn new(function: &'a Function, body: &Body, first: usize, made: &'a mut Vec<Function>) -> Self {
        let mut uses = SecondaryMap::new();
        count_uses(body, &mut uses, 1);
        Splitter { function, uses, first, made }
    }

    fn body(&mut self, body: &mut Body) {
        if body.stmts.len() < RUN_SIZE / 10 {
            return;
        }
        let (mut run, mut size) = (Body::default(), 0);
        for stmt in take(&mut body.stmts) {
            size += 1 + stmt.bodies().map(Body::size).sum::<usize>();
            run.stmts.push(stmt);
            if size >= RUN_SIZE {
                let call = self.outline(&mut run);
                body.stmts.extend(run.stmts.drain(..).chain(call));
                size = 0;
            }
        }
        body.stmts.append(&mut run.stmts);
    }

    /// The values of the run that the rest of the function uses.
    pub fn outputs(&mut self, run: &Body) -> Vec<Value> {
        count_uses(run, &mut self.uses, -1);
        let defined = run.stmts.iter().flat_map(|stmt| &stmt.results).copied();
        let outputs = defined.filter(|&value| self.uses[value] > 0).collect();
        count_uses(run, &mut self.uses, 1);
        outputs
    }

    /// Takes the run's statements and gives a call, unless it jumps out or shares too many values.
    pub fn outline(&mut self, run: &mut Body) -> Option<Stmt> {
        let (inputs, outputs) = (Scope::of_body(run).inputs(run), self.outputs(run));
        if jumps_out(&run.stmts) || inputs.len() > MOST_INPUTS || outputs.len() > MOST_RESULTS {
            return None;
        }
        count_uses(run, &mut self.uses, -1);
        for &input in &inputs {
            self.uses[input] += 1;
        }

        let signature =
            Signature { params: self.function.types_of(&inputs), results: self.function.types_of(&outputs) };
        let mut part = declare(format!("{}.part", self.function.name), &signature);
        let mut body = Body::new(take(&mut run.stmts), Exit::new(Goto::Return, operands(&outputs), None));
        let mut renamer = Renamer::from(self.function);
        renamer.bind(&inputs, &operands(&part.params));
        renamer.body(&mut body, &mut part);
        part.body = body;
        let func = Func::from_u32((self.first + self.made.len()) as u32);
        self.made.push(part);
        Some(Stmt::new(outputs, Op::Call(func), operands(&inputs), None))
    }
}
