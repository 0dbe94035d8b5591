//! Matches, and the patterns in them.

use super::Generator;
use super::declaration::{SHARED_VARIANT, Variant, applied};
use super::types::{Type, commas};

impl Generator {
    pub fn matching(&mut self, ty: &Type, depth: usize) -> Option<String> {
        self.spend()?;
        let subject = self.matchable_type(2);
        let scrutinee = self.expression(&subject, depth.max(1));
        let mut arms = String::new();
        let mut add_arm = |g: &mut Self, pattern: &dyn Fn(&mut Self) -> String| {
            arms += &g.scoped(|g| format!("{} => {};", pattern(g), g.arm_body(ty, depth)));
        };
        let is_enum = matches!(subject, Type::Enum(..));
        let most = if matches!(subject, Type::Range(..)) { 6 } else { 3 };
        for _ in 0..self.random.between(i64::from(!is_enum), most - i64::from(is_enum)) {
            add_arm(self, &|g| g.refutable(&subject, 2));
        }
        match &subject {
            Type::Enum(number, arguments) if self.random.percent(70) => {
                for (at, variant) in self.variants(*number, arguments).iter().enumerate() {
                    if at == 0 || !self.dare() {
                        add_arm(self, &|g| g.variant_pattern(*number, variant, Self::irrefutable));
                    }
                }
            }
            _ if !is_enum && self.dare() => {}
            _ => add_arm(self, &|g| g.irrefutable(&subject)),
        }
        Some(format!("(match {scrutinee} {{ {arms} }})"))
    }

    pub fn matchable_type(&mut self, depth: usize) -> Type {
        let enums: Vec<_> = self.palette.iter().filter(|ty| matches!(ty, Type::Enum(..))).cloned().collect();
        match self.random.below(10) {
            0 | 1 if depth > 0 => Type::Tuple(vec![self.matchable_type(depth - 1), self.any_type()]),
            2 => self.random.pick(&[Type::Bool, Type::Int]),
            3..=8 if !enums.is_empty() => self.random.pick(&enums),
            _ => Type::Range(self.random.between(-2, 0), self.random.between(1, 6)),
        }
    }

    fn arm_body(&mut self, ty: &Type, depth: usize) -> String {
        if *ty == Type::Unit { self.block(ty, depth) } else { self.expression(ty, depth) }
    }

    pub fn refutable(&mut self, ty: &Type, depth: usize) -> String {
        let part = |g: &mut Self, ty: &Type| {
            if depth > 0 && g.random.percent(60) { g.refutable(ty, depth - 1) } else { g.irrefutable(ty) }
        };
        match ty {
            Type::Bool => self.random.percent(50).to_string(),
            Type::Int => self.interesting_int().to_string(),
            Type::Range(low, high) => self.random.between(*low, *high).to_string(),
            Type::Tuple(elements) => format!("({})", commas(elements.iter().map(|ty| part(self, ty)))),
            Type::Enum(number, arguments) => {
                let variant = self.random.pick(&self.variants(*number, arguments));
                self.variant_pattern(*number, &variant, part)
            }
            _ => self.irrefutable(ty),
        }
    }

    pub fn irrefutable(&mut self, ty: &Type) -> String {
        match ty {
            Type::Tuple(elements) if self.random.percent(50) => self.tuple_pattern(elements),
            _ if self.random.percent(20) => "_".to_owned(),
            _ => self.bind(ty),
        }
    }

    pub fn tuple_pattern(&mut self, elements: &[Type]) -> String {
        format!("({})", commas(elements.iter().map(|ty| self.irrefutable(ty))))
    }

    fn variant_pattern(
        &mut self,
        number: usize,
        variant: &Variant,
        part: impl Fn(&mut Self, &Type) -> String,
    ) -> String {
        let is_qualified = self.random.percent(if variant.name == SHARED_VARIANT { 50 } else { 10 });
        let owner = if is_qualified { format!("E{number}::") } else { String::new() };
        if !variant.fields.is_empty() && self.random.percent(8) {
            return format!("{owner}{}(_)", variant.name);
        }
        owner + &applied(&variant.name, &variant.fields.iter().map(|ty| part(self, ty)).collect::<Vec<_>>())
    }
}
