//! Functions and calls. A function is written when a call first wants it, so it suits the caller's variables.

use super::Generator;
use super::observe::GLOBAL_SINK;
use super::scope::{Effects, Variable};
use super::types::{MAX_PARAMETERS, Type, bracketed, commas};

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Type>,
    pub result: Type,
    pub effects: Effects,
    pub is_local: bool,
}

impl Function {
    fn ty(&self) -> Type {
        Type::Function(self.parameters.clone(), self.result.clone().into())
    }

    pub fn variable(&self) -> Variable {
        let is_generic = !self.is_local && !self.ty().parameters().is_empty();
        Variable { effects: self.effects, is_generic, ..Variable::new(self.name.clone(), self.ty()) }
    }
}

impl Generator {
    /// Plans a function. A generic one takes a value of each type parameter, so that its body has one.
    pub fn plan(&mut self, parameters: Vec<Type>, result: &Type, is_local: bool) -> Function {
        let effects = self.random.pick(&[Effects::Reads, Effects::Writes, Effects::Writes, Effects::Prints]);
        let effects =
            if *result == Type::Unit && effects == Effects::Reads { Effects::Writes } else { effects };
        let effects = if effects > self.context.effects { self.context.effects } else { effects };
        let mut function =
            Function { name: self.fresh("f"), parameters, result: result.clone(), effects, is_local };
        for parameter in function.ty().parameters() {
            if !is_local && !function.parameters.contains(&parameter) {
                function.parameters.push(parameter);
            }
        }
        function
    }

    /// The function's text. `body` gets the names of the parameters.
    pub fn write(
        &mut self,
        function: &Function,
        body: impl FnOnce(&mut Self, &[String]) -> String,
    ) -> String {
        let Function { name, parameters, result, effects, is_local } = function;
        self.scoped(|g| {
            if !is_local {
                g.locals.clear();
                g.context.sink = (*effects > Effects::Reads).then(|| GLOBAL_SINK.to_owned());
            }
            (g.context.result, g.context.effects) = (Some(result.clone()), *effects);
            let names: Vec<_> = parameters.iter().map(|ty| g.bind(ty)).collect();
            g.context.first_local = g.locals.len();
            let is_inferred = *is_local && !g.is_moonbit() && g.random.percent(40);
            let parameters = commas(names.iter().zip(parameters).map(|(name, ty)| {
                if is_inferred && ty.is_scalar() { name.clone() } else { format!("{name}: {ty}") }
            }));
            let generics = if *is_local { String::new() } else { bracketed(&function.ty().parameters()) };
            let result =
                if is_inferred && result.is_scalar() { String::new() } else { format!("-> {result}") };
            format!("fn{generics} {name}({parameters}) {result} {{ {} }}", body(g, &names))
        })
    }

    fn write_plain(&mut self, function: &Function, depth: usize) -> String {
        self.write(function, |g, _| {
            let result = &function.result;
            if *result != Type::Unit && (depth == 0 || g.random.percent(30)) {
                return g.expression(result, depth.min(2) + usize::from(result.is_scalar()));
            }
            let work = |g: &mut Self| {
                let first = g.locals.len() - function.parameters.len();
                let kernel = if g.random.percent(40) { g.counted_loop(depth) } else { None };
                let own = g.locals[first..].to_vec();
                format!(
                    "{} {} {}",
                    kernel.unwrap_or_default(),
                    g.statements(3, depth),
                    g.observe_some(own, 40)
                )
            };
            if *result == Type::Unit { work(g) + "()" } else { g.with_sink(result, work) }
        })
    }

    fn add_top_level(&mut self, function: &Function, depth: usize) {
        let text = self.write_plain(function, depth);
        self.add_anywhere(text);
        self.globals.push(function.variable());
    }

    pub fn local_function(&mut self, depth: usize) -> Option<String> {
        let (parameters, result) = (self.any_types(0, 3), self.any_type());
        let function = self.plan(parameters, &result, true);
        let text = self.write_plain(&function, depth.checked_sub(1)?);
        self.locals.push(function.variable());
        Some(text + ";")
    }

    /// A builtin, a top-level function or a closure.
    pub fn function_value(&mut self, parameters: &[Type], result: &Type, depth: usize) -> String {
        let builtins: &[&str] = match (parameters, result) {
            ([Type::Double], Type::Double) => &["floor", "abs_float", "sqrt"],
            ([Type::Double], Type::Int) => &["int_of_float", "truncate"],
            ([Type::Int], Type::Double) => &["float_of_int"],
            ([Type::Int], Type::Unit) => &["print_int", "println"],
            ([], Type::Int) => &["read_int", "read_char"],
            _ => &[],
        };
        if !builtins.is_empty() && self.random.percent(30) {
            return self.random.pick(builtins).to_owned();
        }
        let is_generic = !Type::Function(parameters.to_vec(), result.clone().into()).parameters().is_empty();
        let is_local = is_generic || self.random.percent(75);
        let function = self.plan(parameters.to_vec(), result, is_local);
        let depth = if self.spend().is_some() { depth.min(1) } else { 0 };
        if is_local {
            return format!("({{ {}; {} }})", self.write_plain(&function, depth), function.name);
        }
        self.add_top_level(&function, depth);
        function.name
    }

    /// Parameters for a new function. Some share a type, so that a caller may pass one object twice.
    pub fn parameter_types(&mut self) -> Vec<Type> {
        let most = self.random.pick(&[2, 2, 3, 3, 4, 4, 4, 12]);
        let mut types = self.any_types(0, most);
        if !types.is_empty() && self.random.percent(40) {
            types.push(self.random.pick(&types));
        }
        if self.random.percent(30) {
            let length = self.length();
            types.push(Type::Range(length, length));
        }
        types
    }

    pub fn call_new(&mut self, ty: &Type, depth: usize) -> Option<String> {
        self.spend()?;
        let parameters = self.parameter_types();
        let is_concrete =
            Type::Tuple([&parameters[..], std::slice::from_ref(ty)].concat()).parameters().is_empty();
        let mut abstracted = Vec::new();
        if is_concrete && self.random.percent(20) {
            abstracted = parameters.iter().chain([ty]).rev().take(MAX_PARAMETERS).cloned().collect();
        }
        let generalise =
            |part: &Type| abstracted.iter().position(|chosen| chosen == part).map(Type::Parameter);
        let general = parameters.iter().map(|parameter| parameter.rewrite(&generalise)).collect();
        let function = self.plan(general, &ty.rewrite(&generalise), false);
        self.add_top_level(&function, depth + 1);
        let parameters: Vec<_> = function.parameters.iter().map(|ty| ty.instantiate(&abstracted)).collect();
        Some(self.call(&function.name, &parameters, depth))
    }

    pub fn call_existing(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let generic = if self.random.percent(40) { self.generic_instance(ty) } else { None };
        let gives = |found: &Type| matches!(found, Type::Function(_, result) if result.fits(ty));
        let (callee, Type::Function(parameters, _)) = generic.or_else(|| self.readable(1, gives))? else {
            return None;
        };
        Some(self.call(&callee, &parameters, depth))
    }

    fn generic_instance(&mut self, ty: &Type) -> Option<(String, Type)> {
        let arguments = [self.any_type(), ty.clone()];
        let arguments = if self.random.percent(30) { arguments } else { [ty.clone(), self.any_type()] };
        let usable =
            self.globals.iter().filter(|global| global.is_generic && global.effects <= self.context.effects);
        let mut instances: Vec<_> =
            usable.map(|global| (global.name.clone(), global.ty.instantiate(&arguments))).collect();
        instances.retain(|(_, found)| matches!(found, Type::Function(_, result) if result.fits(ty)));
        self.random.recent(&instances)
    }

    pub fn call(&mut self, callee: &str, parameters: &[Type], depth: usize) -> String {
        let argument = |ty| {
            let depth = if self.random.percent(60) { 0 } else { depth.min(2) };
            self.expression(ty, depth)
        };
        format!("{callee}({})", commas(parameters.iter().map(argument)))
    }
}
