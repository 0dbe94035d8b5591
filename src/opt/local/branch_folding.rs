//! Branch folding: removes a block that one break reaches, a jump to a jump, a loop that never repeats,
//! and a branch whose two sides agree.
//!
//! ```text
//! x = block L { if c { return 0 }; break L(a) }; use(x)   =>   if c { return 0 }; use(a)
//! ```

use std::mem::take;

use cranelift_entity::SecondaryMap;

use crate::ir::*;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    for func in context.functions(module) {
        context.made_work |= fold(&mut module.functions[func]);
    }
}

/// Says whether it changed anything.
fn fold(function: &mut Function) -> bool {
    function.edit(|function, body| {
        let mut pass = Folder {
            function,
            breaks: SecondaryMap::new(),
            continues: SecondaryMap::new(),
            shortcuts: SecondaryMap::new(),
            replacements: SecondaryMap::new(),
            changed: false,
        };
        pass.body(body);
        if pass.changed {
            body.each_operand_mut(&mut |operand| {
                while let Some(replacement) = operand.value().and_then(|value| pass.replacements[value]) {
                    *operand = replacement;
                }
            });
        }
        pass.changed
    })
}

struct Folder<'a> {
    function: &'a mut Function,
    /// At least the number of jumps to each label, once its body has been visited.
    breaks: SecondaryMap<Label, usize>,
    continues: SecondaryMap<Label, usize>,
    /// For a block with nothing after it but an exit: its results, and that exit.
    shortcuts: SecondaryMap<Label, Option<(Values, Exit)>>,
    replacements: SecondaryMap<Value, Option<Operand>>,
    changed: bool,
}

impl Folder<'_> {
    fn body(&mut self, body: &mut Body) {
        self.shorten(&mut body.exit);
        if let Some(Stmt { kind: Kind::Block(label, _), results, .. }) = body.stmts.last()
            && matches!(body.exit.to, Goto::Break(_) | Goto::Continue(_) | Goto::Return)
            && body.exit.args.len() <= results.len().max(1)
        {
            self.shortcuts[*label] = Some((results.clone(), body.exit.clone()));
        }
        let stmts = take(&mut body.stmts);
        body.stmts.reserve(stmts.len());
        for mut stmt in stmts {
            for inner in stmt.bodies_mut() {
                self.body(inner);
            }
            if let Kind::Loop(label, params, inner) = &mut stmt.kind
                && self.continues[*label] == 0
            {
                self.replace(params, &take(&mut stmt.args));
                stmt.kind = Kind::Block(*label, take(inner));
            }
            let Kind::Block(label, inner) = &mut stmt.kind else {
                body.stmts.push(stmt);
                continue;
            };
            if self.breaks[*label] == 0 {
                self.changed = true;
                body.stmts.append(&mut inner.stmts);
                body.exit = take(&mut inner.exit);
                return;
            } else if self.breaks[*label] == 1 && self.surface(inner, *label) {
                body.stmts.append(&mut inner.stmts);
                self.replace(&stmt.results, &inner.exit.args);
            } else {
                body.stmts.push(stmt);
            }
        }
        self.drop_idle_branches(body);
        match body.exit.to {
            Goto::Break(label) => self.breaks[label] += 1,
            Goto::Continue(label) => self.continues[label] += 1,
            _ => {}
        }
    }

    fn replace(&mut self, values: &[Value], operands: &[Operand]) {
        self.changed = true;
        for (&value, &operand) in values.iter().zip(operands) {
            self.replacements[value] = Some(operand);
        }
    }

    fn shorten(&self, exit: &mut Exit) {
        if let Goto::Break(label) = exit.to
            && let Some((results, onward)) = &self.shortcuts[label]
        {
            let given = |arg: &Operand| results.iter().position(|&result| *arg == result.into());
            exit.args =
                onward.args.iter().map(|arg| given(arg).map_or(*arg, |index| exit.args[index])).collect();
            exit.to = onward.to;
        }
    }

    /// Makes the break to `label` the body's own exit, by inverting the branches on the way to it.
    fn surface(&mut self, body: &mut Body, label: Label) -> bool {
        if body.exit.to == Goto::Break(label) {
            return true;
        }
        let holds_break = |stmt: &mut Stmt| match &mut stmt.kind {
            Kind::If(taken) => self.surface(taken, label),
            _ => false,
        };
        let found = body.stmts.iter_mut().position(holds_break);
        found.inspect(|&index| self.function.invert(body, index)).is_some()
    }

    fn drop_idle_branches(&mut self, body: &mut Body) {
        let Body { stmts, exit } = body;
        let is_idle =
            |taken: &Body| taken.stmts.is_empty() && taken.exit.to == exit.to && taken.exit.args == exit.args;
        while let Some(last) = stmts.last_mut() {
            match &mut last.kind {
                // Two failures with one message still differ in their place.
                _ if matches!(exit.to, Goto::Fail(_)) => break,
                Kind::If(taken) if is_idle(taken) => {}
                Kind::Switch(cases) => {
                    cases.retain(|(_, case)| !is_idle(case));
                    if !cases.is_empty() {
                        break;
                    }
                }
                _ => break,
            }
            stmts.pop();
            self.changed = true;
        }
    }
}
