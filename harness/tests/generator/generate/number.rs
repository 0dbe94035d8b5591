//! Integers, doubles and conditions: arithmetic, and its edges.

use super::Generator;
use super::scope::Variable;
use super::types::Type;

pub const MIN: i64 = i32::MIN as i64;
pub const MAX: i64 = i32::MAX as i64;

const EDGES: &[i64] =
    &[MIN, MIN, MIN + 1, MAX, MAX, MAX - 1, 1 << 30, -(1 << 30), 65535, 65536, 46341, 2047, 2048, -2049];
const DIVISORS: &[i64] =
    &[1, 2, 2, 3, 4, 5, 6, 7, 8, 10, 16, 641, 1000, 65536, 1_000_000_007, -2, -3, -7, -8, MIN, MAX];
pub const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "!="];
const DOUBLES: &[&str] =
    &["0.0", "1.0", "(-1.0)", "2.0", "0.5", "0.1", "3.0", "(-2.5)", "0.001", "7.25", "10.0"];
const DOUBLE_EDGES: &[&str] = &[
    "(-0.0)",
    "(-0.0)",
    "(0.0 / 0.0)",
    "(1.0 / 0.0)",
    "(-1.0 / 0.0)",
    "2147483647.0",
    "2147483647.5",
    "2147483648.0",
    "(-2147483648.0)",
    "(-2147483648.5)",
    "9007199254740992.0",
];

type Rule = fn(&mut Generator, usize) -> String;

/// The literal for `value`, wrapped to 32 bits.
pub fn literal(value: i64) -> String {
    format!("({})", value as i32)
}

impl Generator {
    pub fn interesting_int(&mut self) -> i64 {
        match self.random.below(10) {
            0..=3 => self.random.between(-1, 3),
            4..=6 => self.random.between(-20, 100),
            7 => self.random.between(MIN, MAX),
            _ => self.random.pick(EDGES),
        }
    }

    /// An expression that always has this value, though the compiler may have no way to know.
    pub fn known(&mut self, value: i64) -> String {
        let ty = Type::Range(value, value);
        if self.random.percent(45) || self.is_moonbit() || !(MIN..=MAX).contains(&value) {
            return literal(value);
        }
        self.read(&ty, 0).unwrap_or_else(|| {
            let mut name = self.fresh("n");
            let form = self.random.below(8);
            self.readers.push(match form {
                0 => format!("let {name}: Int = {value}"),
                1 => format!("let {name} = [0]; fn init {{ {name}[0] = read_int() }}"),
                _ => format!("let {name}: Int = read_int()"),
            });
            self.input.extend((form > 0).then_some(value));
            name += if form == 1 { "[0]" } else { "" };
            self.globals.insert(0, Variable::new(name.clone(), ty));
            name
        })
    }

    pub fn integer(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let value = self.interesting_int();
            return if self.random.percent(40) { self.known(value) } else { literal(value) };
        };
        let rules: &[(usize, Rule)] = &[
            (14, |g, depth| g.operation(&Type::Int, &["+", "+", "-", "*"], depth)),
            (4, |g, depth| {
                format!("({} {} {})", g.int(depth), g.random.pick(&["+", "-", "*"]), g.integer(0))
            }),
            (5, Self::division),
            (2, |g, depth| g.within(-9, 9, depth + 1)),
            (1, |g, depth| format!("(-{})", g.int(depth))),
            (2, |g, depth| g.select(&Type::Int, depth)),
            (1, |g, depth| format!("{}({})", g.random.pick(&["int_of_float", "truncate"]), g.real(depth))),
            (1, |g, _| {
                if g.may_print() {
                    g.random.pick(&["read_int()", "read_char()"]).into()
                } else {
                    g.integer(0)
                }
            }),
        ];
        self.random.rule(rules)(self, depth)
    }

    pub fn double(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.random.below(12) {
                0 => self.random.pick(DOUBLE_EDGES).to_owned(),
                1..=3 => format!("(float_of_int({}) / 7.0)", self.integer(0)),
                _ => self.random.pick(DOUBLES).to_owned(),
            };
        };
        let rules: &[(usize, Rule)] = &[
            (12, |g, depth| g.operation(&Type::Double, &["+", "+", "-", "-", "*", "*", "/"], depth)),
            (3, |g, depth| {
                format!("({} {} {})", g.real(depth), g.random.pick(&["+", "-", "*", "/", "%"]), g.double(0))
            }),
            (3, |g, depth| format!("float_of_int({})", g.int(depth))),
            (3, |g, depth| {
                format!("({}({}))", g.random.pick(&["-", "floor", "abs_float", "sqrt"]), g.real(depth))
            }),
            (2, |g, depth| g.select(&Type::Double, depth)),
            // Hosts may differ in the last bits of these, so they are rounded.
            (1, |g, depth| {
                let function = g.random.pick(&["(sin", "(cos", "(atan", "atan(tan"]);
                format!("floor({function}({})) * 1000.0 + 0.37)", g.real(depth))
            }),
        ];
        self.random.rule(rules)(self, depth)
    }

    pub fn boolean(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.random.percent(50).to_string() };
        let rules: &[(usize, Rule)] = &[
            (8, |g, depth| g.operation(&Type::Int, COMPARISONS, depth)),
            (3, |g, depth| format!("({} % {} == 0)", g.int(depth), g.random.between(2, 4))),
            (3, |g, depth| g.operation(&Type::Double, COMPARISONS, depth)),
            (1, |g, depth| g.operation(&Type::Bool, COMPARISONS, depth)),
            (5, |g, depth| {
                format!("({} {} {})", g.clause(depth), g.random.pick(&["&&", "||"]), g.clause(depth))
            }),
            (2, |g, depth| format!("({}({}))", g.random.pick(&["!", "not"]), g.clause(depth))),
            (5, Self::comparison_at_edge),
        ];
        self.random.rule(rules)(self, depth)
    }

    /// A Bool that is seldom a constant.
    pub fn condition(&mut self, depth: usize) -> String {
        if depth > 0 && self.random.percent(35) {
            self.expression(&Type::Bool, depth)
        } else {
            self.boolean(depth.max(1))
        }
    }

    /// An operand of `&&`, `||` or `!`. Out of depth it is mostly a comparison, so that a condition ends.
    fn clause(&mut self, depth: usize) -> String {
        let is_last = depth == 0 && self.random.percent(75);
        if is_last { self.operation(&Type::Int, COMPARISONS, 0) } else { self.condition(depth) }
    }

    pub fn int(&mut self, depth: usize) -> String {
        self.expression(&Type::Int, depth)
    }

    fn real(&mut self, depth: usize) -> String {
        self.expression(&Type::Double, depth)
    }

    fn operation(&mut self, operands: &Type, operators: &[&str], depth: usize) -> String {
        let left = self.expression(operands, depth);
        let is_twice = left.len() < 30 && self.random.percent(6);
        let right = if is_twice { left.clone() } else { self.expression(operands, depth) };
        format!("({left} {} {right})", self.random.pick(operators))
    }

    /// A minimum, a maximum, an absolute value, or something that only looks like one.
    fn select(&mut self, ty: &Type, depth: usize) -> String {
        let (a, b, comparison) = (self.fresh("a"), self.fresh("b"), self.random.pick(COMPARISONS));
        let zero = if *ty == Type::Int { "0" } else { "0.0" };
        let choice = match self.random.below(4) {
            0 => format!("if {a} {comparison} {zero} {{ -{a} }} else {{ {a} }}"),
            1 => format!("if {a} {comparison} {b} {{ {a} - {b} }} else {{ {a} }}"),
            _ => format!("if {a} {comparison} {b} {{ {a} }} else {{ {b} }}"),
        };
        format!("({{ let {a} = {}; let {b} = {}; {choice} }})", self.expression(ty, depth), self.leaf(ty))
    }

    fn division(&mut self, depth: usize) -> String {
        let (mut dividend, operator) = (self.int(depth), self.random.pick(&["/", "%"]));
        let divisor = match self.random.below(10) {
            0..=2 if self.dare() => {
                dividend = self.known(MIN);
                self.known(-1)
            }
            _ if self.dare() => self.within(-1, 1, depth),
            0 if operator == "%" => self.known(-1),
            0 | 1 => self.within(1, 9, depth),
            2 => {
                let (d, value) = (self.fresh("d"), self.int(depth));
                let guard = self.random.pick(&["D > 0", "D != 0 && D != -1", "D < -1"]).replace('D', &d);
                return format!(
                    "({{ let {d} = {value}; if {guard} {{ {dividend} {operator} {d} }} else {{ {d} }} }})"
                );
            }
            3 => literal(self.random.between(2, MAX)),
            4 => {
                let divisor = self.random.pick(DIVISORS);
                self.known(divisor)
            }
            _ => literal(self.random.pick(DIVISORS)),
        };
        format!("({dividend} {operator} {divisor})")
    }
}
