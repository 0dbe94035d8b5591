//! Loops, in the shapes that range analysis, versioning, hoisting and unrolling look for, and just beside them.

use super::Generator;
use super::number::{MAX, MIN};
use super::range::plus;
use super::scope::{Effects, Variable};
use super::types::Type;

const MAX_NESTING: usize = 3;

/// How a counter runs.
struct Count {
    name: String,
    start: String,
    /// Holds while the loop goes on.
    test: String,
    step: i64,
    /// What the body takes the counter's values to be.
    range: Type,
    /// The risk in the body, which is high if the body never runs.
    risk: usize,
}

impl Generator {
    pub fn counted_loop(&mut self, depth: usize) -> Option<String> {
        let depth = depth.checked_sub(1).filter(|_| self.context.loops < MAX_NESTING)?;
        let mut text = self.accumulator();
        let Count { name: i, start, test, step, range, risk } = self.count();
        let next =
            if self.random.percent(90) { plus(&i, step) } else { format!("{i} + {}", self.known(step)) };
        let style =
            self.random.rule(&[(12, "while"), (4, "recursion"), (2, "callback"), (2, "flag"), (1, "bottom")]);
        let body = self.scoped(|g| {
            g.context.risk = risk;
            if matches!(style, "recursion" | "callback") {
                g.context.result = Some(Type::Unit);
            }
            g.locals.push(Variable::new(i.clone(), range));
            g.loop_body(depth)
        });
        let f = self.fresh("f");
        text += &match style {
            "recursion" => match self.random.percent(50) {
                true => format!(
                    "fn {f}({i}: Int) -> Unit {{ if {test} {{ {body} {f}({next}) }} }}; {f}({start});"
                ),
                false => format!(
                    "fn {f}({i}) {{ if not({test}) {{ () }} else {{ {body} {f}({next}) }} }}; {f}({start});"
                )
                .replacen(
                    &format!("({i})"),
                    &format!("({i}{})", self.annotation(&Type::Int)),
                    1,
                ),
            },
            "callback" => format!(
                "fn {f}({i}: Int) -> Unit {{ {body} () }}; let mut {i} = {start}; while {test} {{ {f}({i}); {i} = {next} }};"
            ),
            "flag" => format!(
                "let mut {i} = {start}; let mut {f} = true;
                while {f} && {test} {{ {body} if {} {{ {f} = false }} else {{ {i} = {next} }} }};",
                self.condition(1)
            ),
            "bottom" => format!(
                "let mut {i} = {start}; let mut {f} = {test}; while {f} {{ {body} {i} = {next}; {f} = {test} }};"
            ),
            _ => format!("let mut {i} = {start}; while {test} {{ {body} {i} = {next} }};"),
        };
        if style != "recursion" && self.random.percent(30) {
            self.locals.push(Variable::new(i, Type::Int));
        }
        Some(text)
    }

    fn count(&mut self) -> Count {
        let length = match self.readable(0, |ty| matches!(ty, Type::Array(..))) {
            Some((_, Type::Array(_, length))) if self.random.percent(70) => length,
            _ => self.length(),
        };
        let length = (length / self.random.pick(&[1, 1, 1, 1, 2, 3])).max(1);
        let stride = self.random.pick(&[1, 1, 1, 1, 1, 1, 2, 2, 3, 4]);
        let direction = self.random.pick(&[1, 1, -1]);
        let margin = i64::from(length > 2 && self.random.percent(25));
        // Near the ends of Int, a daring counter wraps instead of passing its bound.
        let headroom = if self.dare() { 0 } else { stride };
        let base = self.random.rule(&[
            (30, 0),
            (2, 1),
            (1, -3),
            (2, MAX - length + 1 - headroom),
            (1, MIN + headroom),
        ]);
        let (low, high) = (base + margin, base + length - 1 - margin);
        let (mut first, mut last) = if direction > 0 { (low, high) } else { (high, low) };
        let mut risk = self.context.risk;
        match self.random.below(20) {
            0 => (last, risk) = (first - direction, 30),
            1 if self.dare() => first -= direction,
            _ if self.dare() => last += direction * (1 + margin),
            _ => {}
        }
        // A loop inside another often starts or ends at the outer counter.
        let outer = if self.random.percent(25) { self.read(&Type::Range(low, high), 0) } else { None };
        let (start, limit) = match outer {
            Some(outer) if self.random.percent(50) => (outer, None),
            limit => (self.known(first), limit),
        };
        let name = self.fresh("i");
        let (strict, loose, flipped) = if direction > 0 { ("<", "<=", ">") } else { (">", ">=", "<") };
        let test = match (limit, self.random.below(10)) {
            (Some(limit), _) => format!("{name} {} {limit}", self.random.pick(&[strict, loose])),
            (None, 0 | 1) => format!("{name} {loose} {}", self.known(last)),
            (None, 2 | 3) if stride == 1 => format!("{name} != {}", self.known(last + direction)),
            (None, 4) => format!("{} {flipped} {name}", self.known(last + direction)),
            (None, 5) => format!("{} {strict} {}", plus(&name, direction), self.known(last + 2 * direction)),
            (None, 6) => format!("{name} {loose} {}", plus(&self.known(last + direction), -direction)),
            (None, _) => format!("{name} {strict} {}", self.known(last + direction)),
        };
        Count { name, start, test, step: stride * direction, range: Type::Range(low, high), risk }
    }

    /// A loop whose counter halves, doubles, or moves by what the body finds.
    pub fn irregular_loop(&mut self, depth: usize) -> Option<String> {
        let depth = depth.checked_sub(1).filter(|_| self.context.loops < MAX_NESTING)?;
        let (i, length, accumulator) = (self.fresh("i"), self.length().max(2), self.accumulator());
        let (start, end) = (self.within(1, length - 1, 1), self.known(length));
        Some(self.scoped(|g| {
            g.locals.push(Variable::new(i.clone(), Type::Range(1, length - 1)));
            let (test, next) = match g.random.below(5) {
                0 => (format!("{i} > 0"), format!("{i} / 2")),
                1 => (format!("{i} < {end}"), format!("{i} * 2")),
                2 => (format!("{i} * {i} < {end}"), format!("{i} + 1")),
                3 => (format!("{i} > 0 && {}", g.condition(1)), format!("{i} - 1")),
                _ => (format!("{i} < {end}"), format!("{i} + {}", g.within(1, 3, 2))),
            };
            format!(
                "{accumulator} let mut {i} = {start}; while {test} {{ {} {i} = {next} }};",
                g.loop_body(depth)
            )
        }))
    }

    /// More rounds than an outlined loop does in one call.
    pub fn long_loop(&mut self, _depth: usize) -> Option<String> {
        let (i, rounds, accumulator) = (self.fresh("i"), self.random.between(4090, 4200), self.accumulator());
        Some(self.scoped(|g| {
            (g.budget, g.context.effects, g.context.loops) = (2, Effects::Writes, MAX_NESTING);
            g.locals.push(Variable::new(i.clone(), Type::Range(0, rounds - 1)));
            let (end, body) = (g.known(rounds), g.loop_body(0));
            format!("{accumulator} let mut {i} = 0; while {i} < {end} {{ {body} {i} = {i} + 1 }};")
        }))
    }

    /// More variables than there are registers, all alive around a loop and perhaps captured.
    pub fn crowded_loop(&mut self, depth: usize) -> Option<String> {
        let (first, mut text) = (self.locals.len(), String::new());
        let crowd = self.random.pick(&[6, 10, 20, 40]);
        Some(self.scoped(|g| {
            for _ in 0..crowd {
                let ty = g.random.pick(&[Type::Int, Type::Int, Type::Double]);
                let value = g.construct(&ty, 1);
                text += &g.define_mutable(ty, &value);
            }
            let variables = g.locals[first..].to_vec();
            let update = |Variable { name, ty, .. }: &Variable| format!("{name} = {} - {name};", g.leaf(ty));
            let mut updates: String = variables.iter().map(update).collect();
            if g.random.percent(30) {
                updates = format!("fn update() -> Unit {{ {updates} }}; update();");
            }
            let (i, end, body) = (g.fresh("i"), g.known(3), g.scoped(|g| g.loop_body(depth.min(1))));
            text += &format!("let mut {i} = 0; while {i} < {end} {{ {updates} {body} {i} = {i} + 1 }};");
            format!("{{ {text} {} }};", g.observe_some(variables, 100))
        }))
    }

    /// Perhaps a variable for the loop to carry.
    fn accumulator(&mut self) -> String {
        if self.random.percent(50) && self.assignable(0, Type::is_scalar).is_some() {
            return String::new();
        }
        let ty = if self.random.percent(50) { Type::Int } else { self.any_type() };
        let value = self.leaf(&ty);
        self.define_mutable(ty, &value)
    }

    pub fn loop_body(&mut self, depth: usize) -> String {
        if self.may_print() && self.random.percent(65) {
            self.context.effects = Effects::Writes;
        }
        self.context.loops += 1;
        // Some places come up again and again. Those chosen without the counter do not move.
        for _ in 0..self.random.below(4) {
            let counter = self.locals.iter().rposition(|variable| variable.name.starts_with('i'));
            let hidden = counter.filter(|_| self.random.percent(40)).map(|at| (at, self.locals.remove(at)));
            let place = self.heap_place();
            if let Some((at, counter)) = hidden {
                self.locals.insert(at, counter);
            }
            if let Some((place, ty)) = place {
                self.locals.push(Variable {
                    is_mutable: self.context.effects > Effects::Reads,
                    ..Variable::new(place, ty)
                });
            }
        }
        let nested = if self.random.percent(25) { self.counted_loop(depth) } else { None };
        let update = if self.random.percent(70) { self.assignment(2) } else { None };
        [nested, update, Some(self.statements(3, depth))].into_iter().flatten().collect()
    }
}
