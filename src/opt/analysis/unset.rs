//! Finds the globals that may still be unset while code that mentions them runs.
//!
//! No program reads a global before it is set, but a loop that runs earlier may hold the read behind
//! a test that fails until then:
//!
//! ```text
//! loop { if is_later { r = get g; use(r.x) } }
//! set g, new …
//! ```
//!
//! In front of that loop, `get g` would give a placeholder, and `r.x` would crash.

use cranelift_entity::EntitySet;

use crate::ir::*;

/// Those that hold a reference; an unset number is a harmless 0. A global counts as set below a write
/// at the top level of the entry, which no path can go around.
pub fn references(module: &Module) -> EntitySet<Global> {
    let mut startup = Startup::default();
    for (global, data) in &module.globals {
        if !matches!(data.initial, Operand::Null(_)) {
            startup.set.insert(global);
        }
    }
    let entry = &module.functions[module.entry].body;
    for stmt in &entry.stmts {
        startup.stmt(stmt);
        startup.follow_calls(module);
        if let Some(Op::SetGlobal(global)) = stmt.op() {
            startup.set.insert(global);
        }
    }
    startup.exit(&entry.exit);
    startup.follow_calls(module);
    startup.early
}

#[derive(Default)]
struct Startup {
    set: EntitySet<Global>,
    early: EntitySet<Global>,
    mentioned: Vec<Func>,
    /// A function is searched only where it is first mentioned, since that is where the least is set.
    searched: EntitySet<Func>,
}

impl Startup {
    fn follow_calls(&mut self, module: &Module) {
        while let Some(func) = self.mentioned.pop() {
            if self.searched.insert(func) {
                self.body(&module.functions[func].body);
            }
        }
    }

    fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            self.stmt(stmt);
        }
        self.exit(&body.exit);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt.op() {
            Some(Op::GetGlobal(global)) if !self.set.contains(global) => _ = self.early.insert(global),
            Some(Op::Call(func) | Op::Closure(func)) => self.mentioned.push(func),
            Some(_) => {}
            None => {
                for body in stmt.bodies() {
                    self.body(body);
                }
            }
        }
    }

    fn exit(&mut self, exit: &Exit) {
        if let Goto::TailCall(func) = exit.to {
            self.mentioned.push(func);
        }
    }
}
