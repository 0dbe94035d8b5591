//! Recursive functions, alone or in groups: in tail position, under an operator, under a constructor, or anywhere.
//!
//! The first parameter of each is its measure, a count or a recursive enum, and every call makes it smaller.

use super::Generator;
use super::declaration::{Variant, applied};
use super::function::Function;
use super::scope::Effects;
use super::types::{Type, commas};

/// Enough tail calls to overflow the stack that the engines are given, should they take any.
const LONG: i64 = 20_000;

/// What the body of a recursive function needs to know to call again.
struct Recursion<'a> {
    group: &'a [Function],
    caller: &'a Function,
    parameters: &'a [String],
    /// Expressions for a smaller measure.
    smaller: Vec<String>,
    /// Whether a round may make two calls.
    may_fork: bool,
}

impl Generator {
    pub fn recursion(&mut self, ty: &Type, depth: usize) -> Option<String> {
        self.spend().filter(|()| self.context.loops < 2)?;
        let structures: Vec<_> =
            self.palette.iter().filter(|ty| !self.recursive_variants(ty).is_empty()).cloned().collect();
        let measure = match self.random.recent(&structures) {
            Some(structure) if self.random.percent(50) => structure,
            _ => Type::Range(0, self.length()),
        };
        let is_local = self.random.percent(35);
        let size = if is_local { 1 } else { self.random.pick(&[1, 1, 1, 2, 2, 3]) };
        let plan = |_| {
            let mut own = self.parameter_types();
            // Functions that call each other must agree on their type parameters.
            own.retain(|ty| size == 1 || ty.parameters().is_empty());
            own.extend(self.random.percent(50).then(|| ty.clone()));
            self.plan([vec![measure.clone()], own].concat(), ty, is_local)
        };
        let group: Vec<_> = (0..size).map(plan).collect();
        let texts: Vec<_> =
            group.iter().map(|function| self.recursive_function(function, &group, depth.min(2))).collect();
        let first = match &measure {
            Type::Range(_, most) if self.random.percent(70) => self.known(*most),
            Type::Enum(..) if *ty != measure => {
                self.recursion(&measure, 0).unwrap_or_else(|| self.construct(&measure, 3))
            }
            _ => self.expression(&measure, 2),
        };
        let arguments = [vec![first], self.expressions(&group[0].parameters[1..], 0)].concat();
        let call = format!("{}({})", group[0].name, commas(arguments));
        if is_local {
            return Some(format!("({{ {}; {call} }})", texts[0]));
        }
        self.items.extend(texts);
        self.globals.extend(group.iter().map(Function::variable));
        Some(call)
    }

    fn recursive_function(&mut self, caller: &Function, group: &[Function], depth: usize) -> String {
        self.write(caller, |g, parameters| {
            g.context.loops += 1;
            let (measure, result) = (&parameters[0], &caller.result);
            let round = |smaller, may_fork| Recursion { group, caller, parameters, smaller, may_fork };
            match &caller.parameters[0] {
                Type::Enum(number, arguments) => {
                    let variants = g.variants(*number, arguments);
                    let arm = |variant: Variant| {
                        g.scoped(|g| {
                            let names: Vec<_> = variant.fields.iter().map(|ty| g.bind(ty)).collect();
                            let parts = names
                                .iter()
                                .zip(&variant.fields)
                                .filter(|(_, ty)| **ty == caller.parameters[0]);
                            let smaller: Vec<_> = parts.map(|(name, _)| name.clone()).collect();
                            let may_fork = smaller.len() > 1;
                            let body = if smaller.is_empty() {
                                g.result(result, 1)
                            } else {
                                g.round(&round(smaller, may_fork), depth)
                            };
                            format!("E{number}::{} => {{ {body} }};", applied(&variant.name, &names))
                        })
                    };
                    format!("match {measure} {{ {} }}", variants.into_iter().map(arm).collect::<String>())
                }
                count => {
                    let may_fork = count.fits(&Type::Range(0, 5));
                    let (base, step) = (
                        g.result(result, 1),
                        g.round(&round(vec![format!("{measure} - 1")], may_fork), depth),
                    );
                    match g.random.below(4) {
                        0 => format!("if {measure} > 0 {{ {step} }} else {{ {base} }}"),
                        1 => format!("if {measure} <= 0 {{ return {base}; }}; {step}"),
                        2 => format!("match {measure} {{ 0 => {base}; _ => {{ {step} }}; }}"),
                        _ => format!("if {measure} == 0 {{ {base} }} else {{ {step} }}"),
                    }
                }
            }
        })
    }

    /// Perhaps some statements, then an expression that calls again.
    fn round(&mut self, recursion: &Recursion, depth: usize) -> String {
        self.scoped(|g| {
            let work = if g.random.percent(50) { g.statements(2, depth) } else { String::new() };
            work + &g.step(recursion, depth)
        })
    }

    fn step(&mut self, recursion: &Recursion, depth: usize) -> String {
        let result = &recursion.caller.result;
        let constructors = self.recursive_variants(result);
        let call = self.call_again(recursion);
        match self.random.below(10) {
            0 | 1 if depth > 0 => {
                let condition = self.condition(1);
                format!(
                    "if {condition} {{ {} }} else {{ {} }}",
                    self.round(recursion, depth - 1),
                    self.round(recursion, depth - 1)
                )
            }
            2 => self.scoped(|g| {
                format!("let {} = {call}; {} {}", g.bind(result), g.statements(1, 0), g.result(result, 1))
            }),
            3..=8 if !constructors.is_empty() => {
                let variant = self.random.pick(&constructors);
                let mut fields = self.expressions(&variant.fields, 1);
                let mut holes: Vec<_> =
                    (0..fields.len()).filter(|at| variant.fields[*at] == *result).collect();
                fields[holes.swap_remove(self.random.below(holes.len()))] = call;
                for other in holes.into_iter().filter(|_| recursion.may_fork) {
                    fields[other] = self.call_again(recursion);
                }
                self.variant(result, &variant, &fields)
            }
            3..=7 if matches!(result, Type::Int | Type::Double | Type::Bool) => {
                let operators: &[_] =
                    if *result == Type::Bool { &["&&", "||", "!="] } else { &["+", "+", "+", "*", "-"] };
                let operator = self.random.pick(operators);
                let forks = recursion.may_fork && self.random.percent(50);
                let other = if forks { self.call_again(recursion) } else { self.expression(result, 1) };
                if self.random.percent(60) {
                    format!("{other} {operator} {call}")
                } else {
                    format!("{call} {operator} {other}")
                }
            }
            _ if self.random.percent(15) => format!("return {call};"),
            _ => call,
        }
    }

    /// A call whose arguments are the caller's own parameters, those in another order, or new values.
    fn call_again(&mut self, recursion: &Recursion) -> String {
        let callee = self.random.pick(recursion.group);
        let mut arguments = vec![self.random.pick(&recursion.smaller)];
        for (at, ty) in callee.parameters.iter().enumerate().skip(1) {
            let is_unchanged = recursion.caller.parameters.get(at) == Some(ty) && self.random.percent(45);
            arguments.push(if is_unchanged {
                recursion.parameters[at].clone()
            } else {
                self.expression(ty, 1)
            });
        }
        format!("{}({})", callee.name, commas(arguments))
    }

    /// Functions that call each other in tail position a great many times, with a loop or not in between.
    pub fn long_tail_recursion(&mut self, _depth: usize) -> Option<String> {
        // MoonBit promises nothing about mutual tail calls.
        let size = self.random.between(1, if self.is_moonbit() { 1 } else { 3 });
        let plan = |_| {
            let parameters = vec![Type::Int, Type::Int, self.scalar_type()];
            Function { effects: Effects::Reads, ..self.plan(parameters, &Type::Int, false) }
        };
        let group: Vec<_> = (0..size).map(plan).collect();
        for (caller, callee) in group.iter().zip(group.iter().cycle().skip(1)) {
            let text = self.write(caller, |g, parameters| {
                let (n, sum, extra) = (&parameters[0], &parameters[1], g.leaf(&callee.parameters[2]));
                let call = format!("{}({n} - 1, {sum} * 3 + {n}, {extra})", callee.name);
                match g.random.below(3) {
                    0 => format!("if {n} == 0 {{ {sum} }} else {{ {call} }}"),
                    1 => format!("match {n} {{ 0 => {sum}; _ => {call}; }}"),
                    _ => format!("let mut i = {n} % 2; while i < {n} {{ if i > 0 {{ return {call}; }}; i = i + 1 }}; {sum}"),
                }
            });
            self.items.push(text);
        }
        Some(format!(
            "println({}({}, 1, {}));",
            group[0].name,
            self.known(LONG),
            self.leaf(&group[0].parameters[2])
        ))
    }
}
