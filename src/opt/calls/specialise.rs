//! Specialisation: a function that is passed a known closure gets a copy of its own, which takes the
//! captures instead and calls the closure's code directly.
//!
//! ```text
//! c = closure add n; map(list, c)   =>   map'(list, n), where map' calls add(n, x)
//! ```
//!
//! This reaches the recursive functions, such as `map` over a list, that inlining cannot.

use std::mem::take;
use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::edit::operands;
use crate::opt::manager::Context;

const LARGEST_COPY: usize = 600;
/// Copies of copies end here, as a function may wrap its argument anew in every call.
const MOST_GENERATIONS: u8 = 3;
const MOST_PARAMS: usize = 24;

pub fn run(module: &mut Module, context: &mut Context) {
    let mut pass = Specialiser {
        effects: context.effects(module),
        context,
        copies: FxHashMap::default(),
        generations: SecondaryMap::new(),
        budget: 5000 + module.size(),
    };
    let mut next = Func::from_u32(0);
    while next != module.functions.next_key() {
        if !closures(&module.functions[next].body).is_empty() {
            pass.visit(module, next);
        }
        next = Func::from_u32(next.as_u32() + 1);
    }
}

/// The code and captures of each closure that a body makes.
fn closures(body: &Body) -> FxHashMap<Operand, (Func, Operands)> {
    let mut closures = FxHashMap::default();
    body.each_stmt(&mut |stmt| {
        if let Some(Op::Closure(code)) = stmt.op() {
            closures.insert(stmt.result().into(), (code, stmt.args.clone()));
        }
    });
    closures
}

struct Specialiser<'a> {
    context: &'a mut Context,
    effects: Rc<Effects>,
    /// By function, parameter and closure code; none where a copy would not pay.
    copies: FxHashMap<(Func, usize, Func), Option<Func>>,
    generations: SecondaryMap<Func, u8>,
    budget: usize,
}

impl Specialiser<'_> {
    fn visit(&mut self, module: &mut Module, func: Func) {
        // The function may be copied while it is being changed, so the changes go to a clone.
        let mut body = module.functions[func].body.clone();
        let closures = closures(&body);
        body.each_stmt_mut(&mut |stmt| {
            for index in (0..stmt.args.len()).rev() {
                if let Kind::Op(Op::Call(callee)) = &mut stmt.kind
                    && let Some((code, captures)) = closures.get(&stmt.args[index])
                    && stmt.args.len() + captures.len() <= MOST_PARAMS
                    && let Some(copy) = self.copy(module, (*callee, index, *code), captures.len())
                {
                    *callee = copy;
                    stmt.args.remove(index);
                    stmt.args.extend_from_slice(captures);
                }
            }
        });
        module.functions[func].body = body;
    }

    fn copy(&mut self, module: &mut Module, key: (Func, usize, Func), captures: usize) -> Option<Func> {
        if let Some(&known) = self.copies.get(&key) {
            return known;
        }
        self.copies.insert(key, None);
        let (callee, index, code) = key;
        let original = &module.functions[callee];
        let size = original.body.size();
        if size > LARGEST_COPY.min(self.budget)
            || self.generations[callee] >= MOST_GENERATIONS
            || !is_called(original, index)
        {
            return None;
        }
        self.budget -= size;
        let mut function = original.clone();
        let params = function.new_values(&module.functions[code].signature().params[..captures]);
        let closure = Stmt::new([function.params.remove(index)], Op::Closure(code), operands(&params), None);
        function.params.extend(params);
        function.body.stmts = [closure].into_iter().chain(take(&mut function.body.stmts)).collect();
        let copy = module.functions.push(function);
        self.context.clean(module, copy, &self.effects);
        self.generations[copy] = self.generations[callee] + 1;
        self.copies.insert(key, Some(copy));
        Some(copy)
    }
}

/// Whether the function calls this parameter, or hands it to a function that might.
fn is_called(function: &Function, index: usize) -> bool {
    let (param, mut called) = (Operand::Value(function.params[index]), false);
    function.body.each_stmt(&mut |stmt| match stmt.op() {
        Some(Op::CallClosure) => called |= stmt.subject() == param,
        Some(Op::Call(_)) => called |= stmt.args.contains(&param),
        _ => {}
    });
    called
}
