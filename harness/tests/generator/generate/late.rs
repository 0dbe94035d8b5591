//! Globals that are set after code which mentions them has run.
//!
//! The language refuses an initialiser that leads to a later global by name. So a loop calls through a
//! hook, first while the global is unset, and again once the hook holds a function that reads it.

use super::Generator;
use super::function::Function;
use super::observe::GLOBAL_SINK;
use super::scope::Variable;
use super::types::Type;

impl Generator {
    pub fn late_global(&mut self) {
        self.budget = 2;
        let hook = self.hook();
        let (caller, rounds) = self.hook_caller(&hook);
        let call = format!("{}({})", caller.name, self.known(rounds));
        let early = self.fresh("g");
        self.items.push(format!("let {early} = {call}"));
        self.globals.push(Variable::new(early, Type::Int));

        self.invent_type();
        let ty = self.random.recent(&self.palette).expect("a type has just been invented");
        self.budget = 2;
        let late = self.global(ty);
        let is_local = self.random.percent(30);
        let reader = self.plan(vec![Type::Int], &Type::Int, is_local);
        let text = self.write(&reader, |g, names| {
            format!("{} * 31 + {} + {}", g.digest(&late.name, &late.ty, 2), g.int(1), names[0])
        });
        let local = if is_local {
            text + ";"
        } else {
            self.add_anywhere(text);
            String::new()
        };
        self.items.push(format!("fn init {{ {local} {hook} = {}; println({call}) }}", reader.name));
        self.globals.push(caller.variable());
    }

    /// A field or an element that holds a function from Int to Int.
    fn hook(&mut self) -> String {
        let (name, ty) = (self.fresh("hook"), Type::Function(vec![Type::Int], Type::Int.into()));
        let first = self.construct(&ty, 0);
        let (value, place) = match self.random.below(3) {
            0 => (format!("[{first}]"), format!("{name}[0]")),
            1 => (format!("Array::make({}, {first})", self.known(2)), format!("{name}[{}]", self.known(1))),
            _ => {
                let number = self.add_struct(&[], vec![ty]);
                let field = &self.structs[number][0].name;
                (format!("S{number}::{{ {field}: {first} }}"), format!("{name}.{field}"))
            }
        };
        self.items.push(format!("let {name} = {value}"));
        place
    }

    /// A function that calls the hook in a loop, and the rounds that it takes.
    fn hook_caller(&mut self, hook: &str) -> (Function, i64) {
        let rounds = self.length();
        let caller = self.plan(vec![Type::Range(rounds, rounds)], &Type::Int, false);
        let text = self.write(&caller, |g, names| {
            let (end, i, sum) = (&names[0], g.fresh("i"), g.fresh("sum"));
            let work = g.scoped(|g| {
                g.locals.push(Variable::new(i.clone(), Type::Range(0, rounds - 1)));
                if g.random.percent(50) { g.loop_body(1) } else { String::new() }
            });
            // A recursion that never happens keeps it from being inlined where the hook is known.
            let result = match g.random.percent(50) {
                true => {
                    format!("if {end} < 0 {{ {GLOBAL_SINK} - {}({end} + 1) }} else {{ {sum} }}", caller.name)
                }
                false => sum.clone(),
            };
            format!(
                "let mut {sum} = 0; let mut {i} = 0;
                while {i} < {end} {{ {sum} = {sum} * 31 + ({hook})({i}); {work} {i} = {i} + 1 }}; {result}"
            )
        });
        self.add_anywhere(text);
        (caller, rounds)
    }
}
