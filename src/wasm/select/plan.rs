//! Decides, before any code is written, how each block and loop hands over its results.

use cranelift_entity::SecondaryMap;

use crate::ir::{Body, Function, Goto, Label, Operand, Value};

pub struct Plan {
    /// Where a `break` really goes, for a region whose results are only passed on.
    forwards: SecondaryMap<Label, Option<Goto>>,
    /// The breaks that compute their value, less those that have it in a local already.
    votes: SecondaryMap<Label, i32>,
    uses: SecondaryMap<Value, u32>,
}

impl Plan {
    pub fn of(function: &Function) -> Plan {
        let mut plan =
            Plan { forwards: SecondaryMap::new(), votes: SecondaryMap::new(), uses: SecondaryMap::new() };
        function.body.each_operand(&mut |operand| {
            operand.value().into_iter().for_each(|value| plan.uses[value] += 1);
        });
        plan.visit(&function.body);
        plan
    }

    pub fn resolve(&self, to: Goto) -> Goto {
        match to {
            Goto::Break(label) => self.forwards[label].unwrap_or(to),
            _ => to,
        }
    }

    pub fn is_forwarded(&self, label: Label) -> bool {
        self.forwards[label].is_some()
    }

    /// Whether a region's only result is better left on the stack than written to a local.
    pub fn prefers_stack(&self, label: Label) -> bool {
        self.votes[label] > 0
    }

    fn visit(&mut self, body: &Body) {
        let to = self.resolve(body.exit.to);
        if let Some(label) = passed_on(body) {
            self.forwards[label] = Some(to);
        } else if let (Goto::Break(label), &[result]) = (to, &body.exit.args[..]) {
            let computed =
                |value| self.uses[value] == 1 && body.stmts.iter().any(|stmt| stmt.results.contains(&value));
            self.votes[label] += if result.value().is_none_or(computed) { 1 } else { -1 };
        }
        body.stmts.iter().flat_map(|stmt| stmt.bodies()).for_each(|inner| self.visit(inner));
    }
}

/// The region that ends this body, if the body's exit does nothing but pass on its results.
fn passed_on(body: &Body) -> Option<Label> {
    let last = body.stmts.last()?;
    let is_cheap = match body.exit.to {
        Goto::Break(_) | Goto::Return => true,
        Goto::Continue(_) => body.exit.args.is_empty(),
        _ => false,
    };
    let results = last.results.iter().map(|&result| Operand::Value(result));
    last.label().filter(|_| is_cheap && results.eq(body.exit.args.iter().copied()))
}
