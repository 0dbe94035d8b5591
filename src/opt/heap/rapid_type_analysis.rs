//! Rapid type analysis: drops the code for variants that the program never builds (Bacon and Sweeney,
//! "Fast Static Analysis of C++ Virtual Function Calls").
//!
//! ```text
//! match n { Small(x) => A; Large(x) => B }   =>   match n { Small(x) => A }, if nothing builds Large
//! ```
//!
//! Code counts as live only once live code leads to it, so a variant that is built only where one has
//! been found already is never built.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::*;
use crate::opt::manager::Context;

/// Something that must happen before some code can run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Event {
    Built(Shape, u32),
    Called(Func),
    BrokenOutOf(Func, Label),
}

/// The statements of a body from some point on, and its exit.
#[derive(Clone, Copy)]
struct Code<'a> {
    func: Func,
    stmts: &'a [Stmt],
    exit: &'a Exit,
}

/// What a value tells of some data: whether it is one variant, or else which it is.
type Test = (Shape, Option<u32>);

#[derive(Default)]
struct Search<'a> {
    happened: FxHashSet<Event>,
    waiting: FxHashMap<Event, Vec<Code<'a>>>,
    pending: Vec<Code<'a>>,
    /// Code may wait for any of several events, and is live after the first.
    live: FxHashSet<(*const Exit, usize)>,
    tests: SecondaryMap<Func, FxHashMap<Operand, Test>>,
}

pub fn run(module: &mut Module, _: &mut Context) {
    let mut search = Search::default();
    for (func, function) in &module.functions {
        search.after(Event::Called(func), Code::of(func, &function.body));
    }
    for global in module.globals.values() {
        search.operand(global.initial);
    }
    search.happen(Event::Called(module.entry));
    while let Some(code) = search.pending.pop() {
        if search.live.insert((code.exit, code.stmts.len())) {
            search.visit(&module.functions[code.func], code);
        }
    }
    let Search { happened, tests, .. } = search;
    for (func, function) in &mut module.functions {
        if happened.contains(&Event::Called(func)) {
            function.body.each_body_mut(&mut |body| drop_dead(body, func, &tests[func], &happened));
        }
    }
}

impl<'a> Code<'a> {
    fn of(func: Func, body: &'a Body) -> Self {
        Code { func, stmts: &body.stmts, exit: &body.exit }
    }
}

impl<'a> Search<'a> {
    fn happen(&mut self, event: Event) {
        if self.happened.insert(event) {
            self.pending.extend(self.waiting.remove(&event).unwrap_or_default());
        }
    }

    fn after(&mut self, event: Event, code: Code<'a>) {
        if self.happened.contains(&event) {
            self.pending.push(code);
        } else {
            self.waiting.entry(event).or_default().push(code);
        }
    }

    fn operand(&mut self, operand: Operand) {
        if let Operand::Variant(shape, variant) = operand {
            self.happen(Event::Built(shape, variant));
        }
    }

    fn visit(&mut self, function: &Function, Code { func, stmts, exit }: Code<'a>) {
        for (position, stmt) in stmts.iter().enumerate() {
            for &arg in &stmt.args {
                self.operand(arg);
            }
            let shape_of = |operand| function.type_of(operand).shape();
            match &stmt.kind {
                &Kind::Op(Op::New(variant)) => {
                    self.happen(Event::Built(shape_of(stmt.result().into()), variant))
                }
                &Kind::Op(Op::Call(callee) | Op::Closure(callee)) => self.happen(Event::Called(callee)),
                &Kind::Op(op @ (Op::Is(_) | Op::Tag)) => {
                    let variant = if let Op::Is(variant) = op { Some(variant) } else { None };
                    self.tests[func].insert(stmt.result().into(), (shape_of(stmt.subject()), variant));
                }
                Kind::Op(_) => {}
                Kind::If(body) => match self.tests[func].get(&stmt.subject()) {
                    Some(&(shape, Some(variant))) => {
                        self.after(Event::Built(shape, variant), Code::of(func, body))
                    }
                    _ => self.pending.push(Code::of(func, body)),
                },
                Kind::Switch(cases) => {
                    for (keys, body) in cases {
                        match self.tests[func].get(&stmt.subject()) {
                            Some(&(shape, None)) => {
                                for &key in keys {
                                    self.after(Event::Built(shape, key as u32), Code::of(func, body));
                                }
                            }
                            _ => self.pending.push(Code::of(func, body)),
                        }
                    }
                }
                Kind::Block(label, body) | Kind::Loop(label, _, body) => {
                    self.pending.push(Code::of(func, body));
                    let rest = Code { func, stmts: &stmts[position + 1..], exit };
                    return self.after(Event::BrokenOutOf(func, *label), rest);
                }
            }
        }
        for &arg in &exit.args {
            self.operand(arg);
        }
        match exit.to {
            Goto::Break(label) => self.happen(Event::BrokenOutOf(func, label)),
            Goto::TailCall(callee) => self.happen(Event::Called(callee)),
            _ => {}
        }
    }
}

fn drop_dead(body: &mut Body, func: Func, tests: &FxHashMap<Operand, Test>, happened: &FxHashSet<Event>) {
    let never_ends =
        |stmt: &Stmt| stmt.label().is_some_and(|label| !happened.contains(&Event::BrokenOutOf(func, label)));
    if let Some(last) = body.stmts.iter().position(never_ends) {
        body.stmts.truncate(last + 1);
        body.exit = Exit::default();
    }
    body.stmts.retain_mut(|stmt| match (&mut stmt.kind, stmt.args.first().and_then(|arg| tests.get(arg))) {
        (Kind::If(_), Some(&(shape, Some(variant)))) => happened.contains(&Event::Built(shape, variant)),
        (Kind::Switch(cases), Some(&(shape, None))) => {
            cases.retain_mut(|(keys, _)| {
                keys.retain(|&key| happened.contains(&Event::Built(shape, key as u32)));
                !keys.is_empty()
            });
            !cases.is_empty()
        }
        _ => true,
    });
}
