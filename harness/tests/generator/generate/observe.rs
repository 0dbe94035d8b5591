//! Makes what a program computes show in its output, by folding values into integers.

use super::Generator;
use super::declaration::{Variant, applied};
use super::scope::{Context, Variable};
use super::types::{Type, commas};

/// The sink that all code may use. `main` prints it.
pub const GLOBAL_SINK: &str = "trace[0]";

/// Tells NaN, the infinities and both zeros apart, and sees sixty bits after the point.
const DOUBLE_DIGEST: &str = "
    if x != x { return 77; };
    let high = (x - floor(x)) * 1073741824.0;
    let low = (high - floor(high)) * 1073741824.0;
    let sign = if x < 0.0 || 1.0 / x < 0.0 { 5 } else { 9 };
    sign + truncate(x) * 11 + truncate(x / 2147483648.0) + truncate(high) + truncate(low)";

impl Generator {
    /// A statement that prints the variable, or else mixes it into the sink.
    fn observe(&mut self, variable: &Variable) -> String {
        let digest = self.digest(&variable.name, &variable.ty, 3);
        if self.may_print() {
            return format!("println({digest});");
        }
        self.context.sink.as_ref().map(|sink| format!("{sink} = {sink} * 31 + {digest};")).unwrap_or_default()
    }

    /// Looks at each variable by this chance.
    pub fn observe_some(&mut self, variables: Vec<Variable>, chance: usize) -> String {
        let chosen: Vec<_> = variables.into_iter().filter(|_| self.random.percent(chance)).collect();
        chosen.iter().map(|variable| self.observe(variable)).collect()
    }

    /// A function's body whose result depends on all that `work` looks at.
    pub fn with_sink(&mut self, ty: &Type, work: impl FnOnce(&mut Self) -> String) -> String {
        let sink = self.fresh("sink");
        self.context.sink = Some(sink.clone());
        let (work, value) = (work(self), self.expression(ty, 2));
        if !work.contains(&sink) && !value.contains(&sink) {
            return work + &value;
        }
        self.context.sink = None;
        let result = match ty {
            Type::Int => format!("{value} + {sink}"),
            Type::Double => format!("{value} + float_of_int({sink})"),
            _ => format!("if {sink} % 3 == 0 {{ {} }} else {{ {value} }}", self.leaf(ty)),
        };
        format!("let mut {sink} = 0; {work} {result}")
    }

    pub fn print(&mut self, depth: usize) -> Option<String> {
        if !self.may_print() {
            return None;
        }
        let value = self.expression(&Type::Int, depth.min(2));
        Some(match self.random.below(8) {
            0 => format!("print_char({value});"),
            1 => format!("print_int({value}); {}();", self.random.pick(&["print_endline", "print_newline"])),
            2 => format!("print_int({value}); print_char(32);"),
            _ => format!("println({value});"),
        })
    }

    /// An Int that depends on `value`. It skips a part now and then, which leaves dead fields and arrays.
    pub fn digest(&mut self, value: &str, ty: &Type, depth: usize) -> String {
        match ty {
            Type::Int | Type::Range(..) => value.to_owned(),
            Type::Bool => format!("(if {value} {{ 1 }} else {{ 2 }})"),
            Type::Double => {
                // The official compiler's folding loses the sign of a zero.
                let unseen = if self.is_moonbit() { " || 1.0 / x < 0.0" } else { "" };
                format!("{}({value})", self.digest_function(ty, |_| DOUBLE_DIGEST.replace(unseen, "")))
            }
            Type::Unit | Type::Parameter(_) => "0".to_owned(),
            _ if depth == 0 || self.random.percent(4) => "0".to_owned(),
            Type::Array(element, length @ ..=2) => {
                self.digest_all((0..*length).map(|at| (format!("{value}[{at}]"), (**element).clone())), depth)
            }
            Type::Array(element, length) if ty.parameters().is_empty() && self.random.percent(85) => {
                let function = self.digest_function(ty, |g| {
                    let (end, part) = (g.known(*length), g.digest("x[i]", element, depth - 1));
                    format!("let mut sum = 0; let mut i = 0; while i < {end} {{ sum = sum * 31 + {part}; i = i + 1 }}; sum")
                });
                format!("{function}({value})")
            }
            Type::Array(element, length) => {
                let at = self.random.between(0, length - 1);
                self.digest(&format!("{value}[{at}]"), element, depth - 1)
            }
            Type::Tuple(elements) => {
                let (names, sum) = self.digest_parts(elements, depth);
                format!("({{ let ({}) = {value}; {sum} }})", commas(names))
            }
            Type::Struct(number, arguments) => {
                let fields = self.fields(*number, arguments).into_iter();
                self.digest_all(fields.map(|field| (format!("{value}.{}", field.name), field.ty)), depth)
            }
            Type::Enum(number, arguments)
                if ty.parameters().is_empty() && !self.recursive_variants(ty).is_empty() =>
            {
                let function = self.digest_function(ty, |g| g.digest_variants("x", *number, arguments, 2));
                format!("{function}({value})")
            }
            Type::Enum(number, arguments) => self.digest_variants(value, *number, arguments, depth),
            Type::Function(parameters, result) => {
                let (name, call) = (self.fresh("r"), self.call(&format!("({value})"), parameters, 0));
                format!("({{ let {name}: {result} = {call}; {} }})", self.digest(&name, result, depth - 1))
            }
        }
    }

    fn digest_variants(&mut self, value: &str, number: usize, arguments: &[Type], depth: usize) -> String {
        let variants = self.variants(number, arguments);
        let arm = |(at, variant): (usize, &Variant)| {
            let (names, sum) = self.digest_parts(&variant.fields, depth);
            format!("E{number}::{} => {sum} * 7 + {at};", applied(&variant.name, &names))
        };
        format!("(match {value} {{ {} }})", variants.iter().enumerate().map(arm).collect::<String>())
    }

    /// Names for values of these types, and the digest of them all.
    fn digest_parts(&mut self, types: &[Type], depth: usize) -> (Vec<String>, String) {
        let names: Vec<_> = types.iter().map(|_| self.fresh("p")).collect();
        let sum = self.digest_all(names.iter().cloned().zip(types.iter().cloned()), depth);
        (names, sum)
    }

    fn digest_all(&mut self, parts: impl Iterator<Item = (String, Type)>, depth: usize) -> String {
        let digests = parts.map(|(value, ty)| self.digest(&value, &ty, depth - 1));
        digests.reduce(|sum, next| format!("({sum} * 31 + {next})")).unwrap_or_else(|| "1".to_owned())
    }

    /// The top-level function that digests an `x` of this type. `body` is written on first use.
    fn digest_function(&mut self, ty: &Type, body: impl FnOnce(&mut Self) -> String) -> String {
        if let Some((_, name)) = self.digests.iter().find(|(known, _)| known == ty) {
            return name.clone();
        }
        let name = self.fresh("digest");
        self.digests.push((ty.clone(), name.clone()));
        let body = self.scoped(|g| {
            g.locals.clear();
            g.context = Context { effects: g.context.effects, ..Context::default() };
            body(g)
        });
        self.add_anywhere(format!("fn {name}(x: {ty}) -> Int {{ {body} }}"));
        name
    }
}
