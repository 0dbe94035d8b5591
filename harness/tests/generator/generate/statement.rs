//! Blocks and statements. The text of a statement ends with its semicolon.

use super::Generator;
use super::number::MIN;
use super::scope::Variable;
use super::types::Type;

type Rule = fn(&mut Generator, usize) -> Option<String>;

const RULES: &[(usize, Rule)] = &[
    (14, Generator::assignment),
    (7, |g, depth| Some(g.definition(depth))),
    (5, Generator::counted_loop),
    (1, Generator::irregular_loop),
    (4, Generator::branch),
    (2, |g, depth| Some(g.matching(&Type::Unit, depth.checked_sub(1)?)? + ";")),
    (3, |g, depth| g.keep(depth, Generator::call_existing)),
    (2, |g, depth| g.keep(depth, Generator::call_new)),
    (1, |g, depth| g.keep(depth, Generator::recursion)),
    (2, Generator::local_function),
    (2, Generator::print),
    (2, Generator::early_return),
    (2, Generator::range_guard),
    (1, Generator::swap),
    (1, Generator::dead_code),
];

/// What `main` consists of.
const WORKLOADS: &[(usize, Rule)] = &[
    (30, Generator::counted_loop),
    (25, |g, depth| g.keep(depth, Generator::call_new)),
    (20, |g, depth| g.keep(depth, Generator::recursion)),
    (10, |g, depth| g.keep(depth, Generator::call_existing)),
    (15, |g, depth| Some(g.statements(4, depth))),
    (3, Generator::crowded_loop),
    (2, Generator::long_loop),
    (1, Generator::long_tail_recursion),
    (5, Generator::match_on_keys),
    (3, Generator::match_on_columns),
];

impl Generator {
    pub fn workload(&mut self, depth: usize) -> String {
        self.random.rule(WORKLOADS)(self, depth).unwrap_or_else(|| self.statements(2, depth))
    }

    /// Up to `most` statements, and a look at what they define.
    pub fn statements(&mut self, most: i64, depth: usize) -> String {
        let (mut text, first) = (String::new(), self.locals.len());
        for _ in 0..self.random.between((most + 1) / 2, most) {
            let statement = match self.spend() {
                _ if self.dare() && self.random.percent(60) => Some(self.hazard()),
                Some(()) => (0..4).find_map(|_| self.random.rule(RULES)(self, depth)),
                None if text.is_empty() => self.assignment(1),
                None => break,
            };
            text += &statement.unwrap_or_default();
        }
        text + &self.observe_some(self.locals[first..].to_vec(), 85)
    }

    pub fn block(&mut self, ty: &Type, depth: usize) -> String {
        self.scoped(|g| {
            let shadow = if g.random.percent(10) { g.shadowing().unwrap_or_default() } else { String::new() };
            format!("{{ {shadow} {} {} }}", g.statements(3, depth), g.result(ty, depth))
        })
    }

    /// The last expression of a block.
    pub fn result(&mut self, ty: &Type, depth: usize) -> String {
        if *ty == Type::Unit { "()".to_owned() } else { self.expression(ty, depth.min(2)) }
    }

    pub fn definition(&mut self, depth: usize) -> String {
        let ty = self.any_type();
        let value =
            if self.random.percent(50) { self.construct(&ty, 2) } else { self.expression(&ty, depth.min(2)) };
        self.define(ty, &value)
    }

    fn define(&mut self, ty: Type, value: &str) -> String {
        let annotation = self.annotation(&ty);
        match &ty {
            Type::Tuple(elements) if self.random.percent(50) => {
                format!("let {}{annotation} = {value};", self.tuple_pattern(elements))
            }
            _ if self.random.percent(50) => format!("let {}{annotation} = {value};", self.bind(&ty)),
            _ => self.define_mutable(ty, value),
        }
    }

    pub fn define_mutable(&mut self, ty: Type, value: &str) -> String {
        let (name, annotation) = (self.fresh("v"), self.annotation(&ty));
        self.locals.push(Variable::mutable(name.clone(), ty));
        // MoonBit refuses a `mut` that nothing uses.
        let assignment = if self.is_moonbit() { format!("{name} = {name};") } else { String::new() };
        format!("let mut {name}{annotation} = {value}; {assignment}")
    }

    /// `: Type`, or nothing.
    pub fn annotation(&mut self, ty: &Type) -> String {
        if self.is_moonbit() || self.random.percent(30) { format!(": {ty}") } else { String::new() }
    }

    /// Defines a name again, with any type.
    fn shadowing(&mut self) -> Option<String> {
        let old = self.random.recent(&self.locals)?;
        let mentions = self.locals.iter().filter(|variable| variable.name.contains(&old.name)).count();
        if mentions > 1 || !old.name.chars().all(char::is_alphanumeric) || !old.ty.parameters().is_empty() {
            return None;
        }
        let ty = self.any_type();
        let definition = format!("let {}: {ty} = {};", old.name, self.expression(&ty, 1));
        self.locals.retain(|variable| variable.name != old.name);
        self.locals.push(Variable::new(old.name, ty));
        Some(definition)
    }

    /// Defines a variable by this rule.
    fn keep(&mut self, depth: usize, rule: super::expression::Rule) -> Option<String> {
        let ty = if self.random.percent(20) { Type::Unit } else { self.any_type() };
        let value = rule(self, &ty, depth.saturating_sub(1))?;
        Some(match ty {
            Type::Unit => format!("{}{value};", self.random.pick(&["", "let _ = "])),
            _ => self.define(ty, &value),
        })
    }

    pub fn assignment(&mut self, depth: usize) -> Option<String> {
        let depth = depth.min(2);
        let (place, ty) = self.assignable(depth.max(1), |_| true)?;
        let is_update = place.len() < 40 && self.random.percent(60);
        let value = self.expression(&ty, depth);
        Some(match ty {
            Type::Int if is_update => {
                format!("{place} = {place} {} {value};", self.random.pick(&["+", "-", "* 3 +"]))
            }
            Type::Double if is_update => {
                format!("{place} = {place} {} {value};", self.random.pick(&["+", "-", "* 0.5 +"]))
            }
            _ => format!("{place} = {value};"),
        })
    }

    fn swap(&mut self, _depth: usize) -> Option<String> {
        let (first, ty) = self.assignable(1, |_| true)?;
        let (second, _) = self.assignable(1, |other| *other == ty)?;
        Some(format!("let {0} = {first}; {first} = {second}; {second} = {0};", self.bind(&ty)))
    }

    fn branch(&mut self, depth: usize) -> Option<String> {
        let depth = depth.checked_sub(1)?;
        let arms = self.random.pick(&[1, 1, 1, 2, 3]);
        let arm = |_| format!("if {} {}", self.condition(depth.min(2)), self.block(&Type::Unit, depth));
        let chain = (0..arms).map(arm).collect::<Vec<_>>().join(" else ");
        Some(if self.random.percent(50) {
            chain + ";"
        } else {
            format!("{chain} else {};", self.block(&Type::Unit, depth))
        })
    }

    fn early_return(&mut self, depth: usize) -> Option<String> {
        let exit = self.exit(depth.min(1))?;
        Some(format!("if {} && {} {{ {exit} }};", self.condition(0), self.condition(0)))
    }

    /// Tests an integer by hand, then uses it as an index.
    fn range_guard(&mut self, depth: usize) -> Option<String> {
        let depth = depth.checked_sub(1)?;
        let (k, length) = (self.fresh("k"), self.length());
        let value =
            if self.random.percent(75) { self.within(-1, length, 1) } else { self.expression(&Type::Int, 1) };
        let above = self.random.pick(&["K >= 0", "0 <= K", "K > -1", "!(K < 0)", "K + 1 > 0"]);
        let below = if self.dare() {
            self.random.pick(&["K <= N", "K + 1 <= N", "K - 1 < N", "K != N"])
        } else {
            self.random.pick(&["K < N", "K <= N - 1", "N > K", "!(K >= N)", "K - N < 0"])
        };
        let test = self
            .random
            .pick(&["A && B", "B && A", "!(!(A) || !(B))"])
            .replace('A', above)
            .replace('B', below);
        let test = test.replace('K', &k).replace('N', &self.known(length));
        Some(self.scoped(|g| {
            g.locals.push(Variable::new(k.clone(), Type::Range(0, length - 1)));
            format!("let {k} = {value}; if {test} {};", g.block(&Type::Unit, depth))
        }))
    }

    /// An operation that fails for some values, with a result that may go unused.
    fn hazard(&mut self) -> String {
        let (k, length) = (self.within(-1, 1, 1), self.length());
        let (value, ty) = match self.random.below(5) {
            0 => (format!("{} {} {k}", self.leaf(&Type::Int), self.random.pick(&["/", "%"])), Type::Int),
            1 => (format!("{} / {}", self.known(MIN), self.within(-2, -1, 1)), Type::Int),
            2 => (format!("Array::make({k}, {})", self.leaf(&Type::Int)), Type::Unit),
            3 => (format!("match {k} {{ 1 => 5; -1 => 7; }}"), Type::Int),
            _ => (format!("{}[{k}]", self.leaf(&Type::Int.array(length))), Type::Int),
        };
        format!("let {} = {value};", if ty == Type::Int { self.irrefutable(&ty) } else { "_".to_owned() })
    }

    /// Code that would fail if it ran, or whose value nothing needs.
    fn dead_code(&mut self, depth: usize) -> Option<String> {
        let ty = self.any_type();
        Some(match self.random.below(2) {
            0 => self.scoped(|g| {
                g.context.risk = 50;
                format!("if {} > {} {};", g.known(1), g.known(2), g.block(&Type::Unit, depth.min(1)))
            }),
            _ if self.is_moonbit() || self.random.percent(50) => {
                format!("let _ = {};", self.expression(&ty, 2))
            }
            _ => format!("{};", self.expression(&ty, 2)),
        })
    }
}
