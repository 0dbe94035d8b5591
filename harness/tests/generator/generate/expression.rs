//! Expressions of any type. `depth` bounds how far they nest.

use super::Generator;
use super::declaration::{SHARED_VARIANT, Variant, applied};
use super::scope::Variable;
use super::types::{Type, commas};

/// One way to write an expression, which may not apply here.
pub type Rule = fn(&mut Generator, &Type, usize) -> Option<String>;

const RULES: &[(usize, Rule)] = &[
    (24, |g, ty, depth| Some(g.construct(ty, depth + 1))),
    (18, |g, ty, depth| g.read(ty, depth + 1)),
    (4, Generator::conditional),
    (3, Generator::matching),
    (5, Generator::call_existing),
    (3, Generator::call_new),
    (1, Generator::recursion),
    (1, |g, ty, depth| Some(format!("({})", g.block(ty, depth)))),
    (2, Generator::after_effect),
    (1, Generator::projection),
    (1, Generator::return_or),
];

impl Generator {
    pub fn expression(&mut self, ty: &Type, depth: usize) -> String {
        for _ in 0..if depth > 0 { 3 } else { 0 } {
            if let Some(text) = self.random.rule(RULES)(self, ty, depth - 1) {
                return text;
            }
        }
        self.leaf(ty)
    }

    pub fn expressions(&mut self, types: &[Type], depth: usize) -> Vec<String> {
        types.iter().map(|ty| self.expression(ty, depth)).collect()
    }

    pub fn leaf(&mut self, ty: &Type) -> String {
        let reach = usize::from(!matches!(ty, Type::Range(..)));
        let read = if self.random.percent(80) { self.read(ty, reach) } else { None };
        read.unwrap_or_else(|| self.construct(ty, 0))
    }

    pub fn read(&mut self, ty: &Type, depth: usize) -> Option<String> {
        // Constants would crowd out the integers that vary.
        let avoids_constants = *ty == Type::Int && self.random.percent(85);
        let is_constant = |found: &Type| matches!(found, Type::Range(low, high) if low == high);
        self.readable(depth, |found| found.fits(ty) && !(avoids_constants && is_constant(found)))
            .map(|(text, _)| text)
    }

    /// A literal, an operation or a constructor: what is peculiar to the type.
    pub fn construct(&mut self, ty: &Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match ty {
            Type::Unit => "()".to_owned(),
            Type::Bool => self.boolean(depth),
            Type::Int => self.integer(depth),
            Type::Range(low, high) => self.within(*low, *high, depth),
            Type::Double => self.double(depth),
            Type::Array(element, length) => self.array(element, *length, inner),
            Type::Tuple(elements) => format!("({})", commas(self.expressions(elements, inner))),
            Type::Function(parameters, result) => self.function_value(parameters, result, depth),
            Type::Struct(number, arguments) => {
                let mut fields = self.fields(*number, arguments);
                // MoonBit evaluates fields in the order of their declaration.
                if !self.is_moonbit() && self.random.percent(25) {
                    fields.reverse();
                }
                let values = fields
                    .iter()
                    .map(|field| format!("{}: {}", field.name, self.expression(&field.ty, inner)));
                format!("(S{number}::{{ {} }})", commas(values))
            }
            Type::Enum(number, arguments) => {
                let variants = self.variants(*number, arguments);
                let is_finite = |variant: &&Variant| variant.fields.iter().all(Type::is_scalar);
                let finite: Vec<_> =
                    variants[..1].iter().chain(variants.iter().filter(is_finite)).cloned().collect();
                let variant = self.random.pick(if depth > 0 { &variants } else { &finite });
                let fields = self.expressions(&variant.fields, inner);
                self.variant(ty, &variant, &fields)
            }
            Type::Parameter(_) => {
                self.read(ty, 0).expect("a generic function takes a value of each type parameter")
            }
        }
    }

    pub fn variant(&mut self, ty: &Type, variant: &Variant, fields: &[String]) -> String {
        let Type::Enum(number, arguments) = ty else { unreachable!("only an enum has variants") };
        let is_qualified = variant.name == SHARED_VARIANT || self.random.percent(15);
        let owner = if is_qualified { format!("E{number}::") } else { String::new() };
        let text = owner + &applied(&variant.name, fields);
        // Only the first variant's fields leave the type arguments open.
        let is_open = !arguments.is_empty() && variant.name == self.enums[*number][0].name;
        if is_open { format!("({{ let typed: {ty} = {text}; typed }})") } else { text }
    }

    fn array(&mut self, element: &Type, least: i64, depth: usize) -> String {
        let length = least + self.random.pick(&[0, 0, 0, 0, 0, 1, 3]) - i64::from(least > 1 && self.dare());
        if length <= if element.is_scalar() { 6 } else { 2 } && self.random.percent(50) {
            return format!("[{}]", commas((0..length).map(|_| self.expression(element, depth.min(1)))));
        }
        let made = format!("Array::make({}, {})", self.known(length), self.expression(element, depth));
        if self.context.loops > 1 || self.random.percent(45) {
            return made;
        }
        // Without this, all elements are one and the same.
        self.scoped(|g| {
            let (array, i, end) = (g.fresh("a"), g.fresh("i"), g.known(length));
            g.context.loops += 1;
            g.locals.push(Variable::new(i.clone(), Type::Range(0, length - 1)));
            let value = match element {
                Type::Int => format!("{i} * {} + {}", g.integer(0), g.leaf(element)),
                Type::Double => format!("float_of_int({i}) * {} - {}", g.double(0), g.leaf(element)),
                _ => g.construct(element, 1),
            };
            let fill = format!("while {i} < {end} {{ {array}[{i}] = {value}; {i} = {i} + 1 }}");
            format!("({{ let {array} = {made}; let mut {i} = 0; {fill}; {array} }})")
        })
    }

    fn conditional(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let condition = self.condition(depth);
        Some(format!(
            "(if {condition} {{ {} }} else {{ {} }})",
            self.expression(ty, depth),
            self.expression(ty, depth)
        ))
    }

    /// Makes the order of evaluation visible.
    fn after_effect(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let effect = if self.random.percent(40) { self.print(0) } else { self.assignment(0) }?;
        Some(format!("({{ {effect} {} }})", self.expression(ty, depth)))
    }

    /// Puts a value into a container, only to take it out again.
    fn projection(&mut self, ty: &Type, depth: usize) -> Option<String> {
        if self.random.percent(50) {
            let length = self.random.between(1, 3);
            return Some(format!("{}[{}]", self.array(ty, length, depth), self.index(length, depth)));
        }
        let pair = Type::Tuple(vec![self.any_type(), ty.clone()]);
        Some(format!("({{ let (_, second): {pair} = {}; second }})", self.expression(&pair, depth + 1)))
    }

    fn return_or(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let exit = self.exit(depth)?;
        Some(format!("(if {} {{ {exit} }} else {{ {} }})", self.condition(depth), self.expression(ty, depth)))
    }

    /// A `return`, if one may stand here.
    pub fn exit(&mut self, depth: usize) -> Option<String> {
        Some(match self.context.result.clone()? {
            Type::Unit => "return;".to_owned(),
            result => format!("return {};", self.expression(&result, depth)),
        })
    }
}
