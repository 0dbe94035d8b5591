//! Simplification: one walk over a function that folds constants, shares common subexpressions, forwards
//! stores to loads, and drops the checks and branches whose outcome is known.
//!
//! ```text
//! x = a + 2 * 3; store m, i, x; y = load m, i; use(y, a + 6)   =>   x = a + 6; store m, i, x; use(x, x)
//! ```
//!
//! Scope is dominance, so this is dominator-based value numbering (Briggs, Cooper and Simpson, "Value
//! Numbering") with tables that forget a body's facts at its end.

mod algebra;
mod choices;
mod control;
mod facts;
mod folding;
mod range;
mod scoped_map;

use cranelift_entity::SecondaryMap;

use self::facts::Facts;
use crate::ir::*;
use crate::opt::analysis::effects::{Access, Effects, access, reader};
use crate::opt::manager::Context;

/// The elements of a longer array literal are not worth remembering.
const MOST_KNOWN_ELEMENTS: usize = 32;

pub fn run(module: &mut Module, context: &mut Context) {
    let effects = context.effects(module);
    for func in context.functions(module) {
        context.made_work |= simplify(&mut module.functions[func], &effects);
    }
}

/// Says whether another run may find more.
fn simplify(function: &mut Function, effects: &Effects) -> bool {
    function.edit(|function, body| {
        let mut simplifier = Simplifier {
            facts: Facts::new(effects),
            replacements: SecondaryMap::with_capacity(function.values.len()),
            incoming: SecondaryMap::new(),
            function,
            effects,
            out: Vec::new(),
            site: None,
            unsettled: false,
        };
        *body = simplifier.nested(std::mem::take(body), |_| ());
        simplifier.unsettled
    })
}

struct Simplifier<'a> {
    function: &'a mut Function,
    effects: &'a Effects,
    facts: Facts<'a>,
    replacements: SecondaryMap<Value, Option<Operand>>,
    /// What the breaks seen so far bring to each block.
    incoming: SecondaryMap<Label, Option<Vec<control::Incoming>>>,
    /// The new statements of the current body.
    out: Vec<Stmt>,
    site: Option<Site>,
    unsettled: bool,
}

impl Simplifier<'_> {
    fn resolve(&self, operand: Operand) -> Operand {
        let replaced = operand.value().and_then(|value| self.replacements[value]).unwrap_or(operand);
        self.facts.sharpen(replaced)
    }

    fn op(&mut self, mut op: Op, mut stmt: Stmt) {
        if op == Op::CallClosure
            && let Some((Op::Closure(func), captures)) = self.facts.definition(stmt.subject())
        {
            op = Op::Call(func);
            stmt.args = captures.iter().chain(&stmt.args[1..]).copied().collect();
            stmt.kind = op.into();
        }
        let effect = self.effects.of_op(self.function, op, &stmt.args);
        match op {
            Op::Check(check) if self.facts.proves(check, &stmt.args) => return,
            Op::Check(check) => self.facts.assume_passed(check, &stmt.args),
            Op::New(_) | Op::NewArray | Op::ArrayOf | Op::Closure(_) => {
                self.allocation(op, stmt.result(), &stmt.args)
            }
            Op::Call(_) | Op::CallClosure => self.facts.overwrite(effect.writes),
            Op::CallImport(_) if effect.observable || stmt.results.len() != 1 => {}
            _ if matches!(access(self.function, op, &stmt.args), Some((Access::Write, _))) => {
                let (&value, place) = stmt.args.split_last().expect("a write has a value");
                if self.facts.lookup(reader(op), place, effect.writes) == Some(value) {
                    return;
                }
                self.facts.overwrite(effect.writes);
                self.facts.record(reader(op), place, effect.writes, value);
            }
            _ => {
                let result = stmt.result();
                let computed = self.compute(op, stmt.args, Some(result));
                self.replacements[result] = Some(computed);
                return;
            }
        }
        for &result in &stmt.results {
            self.facts.introduce(result);
        }
        self.out.push(stmt);
    }

    fn allocation(&mut self, op: Op, object: Value, args: &[Operand]) {
        let mut know = |read: Op, place: &[Operand], content: Operand| {
            self.facts.record(read, place, self.effects.of_op(self.function, read, place).reads, content);
        };
        let this = Operand::Value(object);
        match op {
            Op::New(variant) => {
                know(Op::Tag, &[this], Operand::Int(variant as i32));
                for (field, &arg) in (0..).zip(args) {
                    know(Op::Get { variant, field }, &[this], arg);
                }
            }
            Op::NewArray if let [length, _] = *args => know(Op::Length, &[this], length),
            Op::ArrayOf => {
                know(Op::Length, &[this], Operand::Int(args.len() as i32));
                let elements = (0..).zip(args).take(MOST_KNOWN_ELEMENTS);
                for (index, &arg) in elements {
                    know(Op::Load, &[this, Operand::Int(index)], arg);
                }
            }
            _ => self.facts.define(self.function, object, op, args),
        }
    }

    /// The result of an operation with no effect: a simpler operand, an earlier result, or a new
    /// statement. Operations that the rules make up have no `result` yet.
    fn compute(&mut self, op: Op, mut args: Operands, result: Option<Value>) -> Operand {
        if let Op::Binary(binary) = op
            && binary.commutes()
            && let [a, b] = &mut args[..]
            && b < a
        {
            // Constants sort last.
            std::mem::swap(a, b);
        }
        let reads = self.effects.of_op(self.function, op, &args).reads;
        let simpler = folding::fold(op, &args).or_else(|| self.algebra(op, &args));
        if let Some(known) = simpler.or_else(|| self.facts.lookup(op, &args, reads)) {
            return known;
        }
        let result = result.unwrap_or_else(|| {
            let ty = match op {
                Op::Binary(binary) if binary.is_comparison() => Type::Int,
                Op::Binary(_) | Op::Select if let [.., last] = args[..] => self.function.type_of(last),
                _ => Type::Int,
            };
            self.function.new_value(ty)
        });
        self.facts.define(self.function, result, op, &args);
        self.facts.record(op, &args, reads, result.into());
        self.out.push(Stmt {
            results: [result].into_iter().collect(),
            kind: op.into(),
            args,
            site: self.site,
        });
        self.facts.sharpen(result.into())
    }
}
