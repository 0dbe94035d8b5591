//! Invents the few types that a program works with. They are few so that values meet, and alias.

use super::Generator;
use super::types::{MAX_PARAMETERS, Type, bracketed, commas};

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Type>,
}

type Rule = fn(&mut Generator) -> Type;

/// The one name that several enums may give a variant.
pub const SHARED_VARIANT: &str = "Empty";

impl Generator {
    /// Adds a type to the program's palette.
    pub fn invent_type(&mut self) {
        let rules: &[(usize, Rule)] = &[
            (5, Self::vector_type),
            (3, Self::matrix_type),
            (2, |g| g.any_type().array(g.length())),
            (2, |g| Type::Tuple(g.any_types(2, 3))),
            (3, |g| Type::Function(g.any_types(0, 2), g.any_type().into())),
            (4, Self::declare_struct),
            (4, Self::declare_enum),
            (1, Self::declare_linked_struct),
        ];
        let ty = self.random.rule(rules)(self);
        self.palette.push(ty);
    }

    pub fn any_type(&mut self) -> Type {
        match self.random.below(20) {
            0..=6 => self.scalar_type(),
            7..=10 => self.random.recent(&self.locals).map_or(Type::Int, |variable| variable.ty),
            _ if self.palette.is_empty() => self.scalar_type(),
            _ => self.random.pick(&self.palette),
        }
    }

    pub fn any_types(&mut self, least: i64, most: i64) -> Vec<Type> {
        (0..self.random.between(least, most)).map(|_| self.any_type()).collect()
    }

    pub fn scalar_type(&mut self) -> Type {
        let index = Type::Range(0, self.length() - 1);
        self.random.rule(&[(14, Type::Int), (6, Type::Double), (3, Type::Bool), (3, index), (1, Type::Unit)])
    }

    pub fn length(&mut self) -> i64 {
        self.random.pick(&self.lengths)
    }

    pub fn fields(&self, number: usize, arguments: &[Type]) -> Vec<Field> {
        let instantiate =
            |field: &Field| Field { name: field.name.clone(), ty: field.ty.instantiate(arguments) };
        self.structs[number].iter().map(instantiate).collect()
    }

    /// The first variant never holds the enum itself.
    pub fn variants(&self, number: usize, arguments: &[Type]) -> Vec<Variant> {
        let instantiate = |variant: &Variant| Variant {
            name: variant.name.clone(),
            fields: variant.fields.iter().map(|ty| ty.instantiate(arguments)).collect(),
        };
        self.enums[number].iter().map(instantiate).collect()
    }

    /// The variants of `ty` that hold a `ty`.
    pub fn recursive_variants(&self, ty: &Type) -> Vec<Variant> {
        let Type::Enum(number, arguments) = ty else { return Vec::new() };
        self.variants(*number, arguments).into_iter().filter(|variant| variant.fields.contains(ty)).collect()
    }

    fn vector_type(&mut self) -> Type {
        self.scalar_type().array(self.length())
    }

    fn matrix_type(&mut self) -> Type {
        let row = self.vector_type();
        self.palette.push(row.clone());
        row.array(self.length())
    }

    fn type_parameters(&mut self) -> Vec<Type> {
        (0..self.random.pick(&[0, 0, 0, 0, 1, 1, MAX_PARAMETERS])).map(Type::Parameter).collect()
    }

    fn declare_struct(&mut self) -> Type {
        let parameters = self.type_parameters();
        let fields = [self.any_types(1, 3), parameters.clone()].concat();
        let number = self.add_struct(&parameters, fields);
        self.instances(parameters.len(), |arguments| Type::Struct(number, arguments))
    }

    fn declare_enum(&mut self) -> Type {
        let parameters = self.type_parameters();
        let itself = Type::Enum(self.enums.len(), parameters.clone());
        let mut variants = vec![if self.random.percent(70) { Vec::new() } else { self.any_types(1, 2) }];
        let (most_fields, is_recursive) = (self.random.pick(&[0, 2, 2, 3]), self.random.percent(55));
        for _ in 0..self.random.pick(&[1, 1, 1, 2, 2, 4]) {
            let mut fields = [self.any_types(0, most_fields), parameters.clone()].concat();
            for _ in 0..if is_recursive { self.random.pick(&[1, 1, 1, 2]) } else { 0 } {
                fields.insert(self.random.below(fields.len() + 1), itself.clone());
            }
            variants.push(fields);
        }
        let number = self.add_enum(&parameters, variants);
        self.instances(parameters.len(), |arguments| Type::Enum(number, arguments))
    }

    /// A struct that may point to another of its kind, or to itself.
    fn declare_linked_struct(&mut self) -> Type {
        let itself = Type::Struct(self.structs.len(), Vec::new());
        let link = Type::Enum(self.add_enum(&[], vec![vec![], vec![itself.clone()]]), Vec::new());
        let payload = self.scalar_type();
        self.add_struct(&[], vec![payload, link.clone()]);
        self.palette.push(link);
        itself
    }

    /// One instance of a declaration. A generic one also puts another in the palette.
    fn instances(&mut self, arity: usize, instance: impl Fn(Vec<Type>) -> Type) -> Type {
        if arity > 0 {
            let other = instance(self.any_types(arity as i64, arity as i64));
            self.palette.push(other);
        }
        instance(self.any_types(arity as i64, arity as i64))
    }

    pub fn add_struct(&mut self, parameters: &[Type], types: Vec<Type>) -> usize {
        let fields: Vec<_> = types.into_iter().map(|ty| Field { name: self.fresh("x"), ty }).collect();
        let body: Vec<_> = fields.iter().map(|field| format!("{}: {}", field.name, field.ty)).collect();
        let number = self.structs.len();
        self.add_anywhere(format!("struct S{number}{} {{ {} }}", bracketed(parameters), body.join("; ")));
        self.structs.push(fields);
        number
    }

    fn add_enum(&mut self, parameters: &[Type], shapes: Vec<Vec<Type>>) -> usize {
        let mut variants: Vec<_> =
            shapes.into_iter().map(|fields| Variant { name: self.fresh("C"), fields }).collect();
        if self.random.percent(40) {
            variants[0].name = SHARED_VARIANT.to_owned();
        }
        let body: Vec<_> = variants.iter().map(|variant| applied(&variant.name, &variant.fields)).collect();
        let number = self.enums.len();
        self.add_anywhere(format!("enum E{number}{} {{ {} }}", bracketed(parameters), body.join("; ")));
        self.enums.push(variants);
        number
    }
}

/// A variant with its fields, in a declaration, an expression or a pattern.
pub fn applied(name: &str, fields: &[impl std::fmt::Display]) -> String {
    if fields.is_empty() { name.to_owned() } else { format!("{name}({})", commas(fields)) }
}
