//! Writes a random well-typed program, top down and by type, in the manner of Csmith
//! (Yang et al., "Finding and Understanding Bugs in C Compilers").
//!
//! Each rule is a template with holes that other rules fill. The text of an expression is always
//! safe to use as an operand; the printer drops the spare brackets later.

mod declaration;
mod expression;
mod function;
mod late;
mod loops;
mod number;
mod observe;
mod pattern;
mod random;
mod range;
mod recursion;
mod scope;
mod statement;
mod types;
mod wide;

use crate::case::Case;
use crate::tree::{self, Punctuation};
use declaration::{Field, Variant};
use observe::GLOBAL_SINK;
use random::Random;
use scope::{Context, Effects, Variable};
use types::Type;

/// Which programs to write.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dialect {
    MiniMoonBit,
    /// Only what MoonBit accepts, and gives the same meaning.
    MoonBit,
}

/// The program of a seed. A draft that the reference interpreter cannot finish gives way to the next.
pub fn program(seed: u64, dialect: Dialect) -> Case {
    let punctuation = if seed.is_multiple_of(2) { Punctuation::Semicolons } else { Punctuation::LineBreaks };
    let mut drafts = (0..).filter_map(|draft: u64| {
        let (text, input) = Generator::new(seed ^ (draft << 48), dialect).program();
        let tree = tree::parse(&text).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        Case::new(tree, input, punctuation).filter(|case| dialect == Dialect::MiniMoonBit || case.succeeds())
    });
    drafts.next().expect("the drafts never run out")
}

struct Generator {
    random: Random,
    dialect: Dialect,
    /// How many more statements and functions to write before only leaves are left.
    budget: usize,
    names: usize,
    /// The lengths that arrays and loops have.
    lengths: Vec<i64>,
    palette: Vec<Type>,
    structs: Vec<Vec<Field>>,
    enums: Vec<Vec<Variant>>,
    globals: Vec<Variable>,
    locals: Vec<Variable>,
    context: Context,
    /// The functions that sum up a value, by its type.
    digests: Vec<(Type, String)>,
    /// The sink, and the items that read `input`. They run first.
    readers: Vec<String>,
    input: Vec<i64>,
    items: Vec<String>,
    /// Functions and types that stand below their uses.
    late_items: Vec<String>,
}

impl Generator {
    fn new(seed: u64, dialect: Dialect) -> Self {
        let mut random = Random::new(seed);
        let lengths =
            vec![random.between(1, 4), random.between(2, 8), random.pick(&[3, 5, 6, 8, 9, 13, 16, 21])];
        let risk = random.pick(&[0, 0, 0, 0, 0, 1, 3]);
        let context = Context { risk, sink: Some(GLOBAL_SINK.to_owned()), ..Context::default() };
        Self {
            budget: 0,
            random,
            dialect,
            names: 0,
            lengths,
            palette: Vec::new(),
            structs: Vec::new(),
            enums: Vec::new(),
            globals: Vec::new(),
            locals: Vec::new(),
            context,
            digests: Vec::new(),
            readers: vec!["let trace: Array[Int] = [0]".to_owned()],
            input: Vec::new(),
            items: Vec::new(),
            late_items: Vec::new(),
        }
    }

    /// The source and its input.
    fn program(mut self) -> (String, String) {
        for _ in 0..self.random.between(1, 5) {
            self.invent_type();
        }
        for _ in 0..self.random.below(4) {
            self.budget = 2;
            let ty = self.any_type();
            self.global(ty);
        }
        // Their initialisers have effects, which MoonBit may drop.
        while !self.is_moonbit() && self.random.percent(20) {
            self.late_global();
        }
        self.main();
        for _ in 0..self.random.below(12) {
            let number = self.interesting_int();
            self.input.push(number);
        }
        let input: Vec<_> = self.input.iter().map(i64::to_string).collect();
        ([self.readers, self.items, self.late_items].concat().join(";\n"), input.join(" "))
    }

    fn global(&mut self, ty: Type) -> Variable {
        let name = self.fresh("g");
        // MoonBit drops an unused global, effects and all.
        let value = if self.is_moonbit() { self.construct(&ty, 0) } else { self.expression(&ty, 2) };
        let annotation = self.annotation(&ty);
        self.items.push(format!("let {name}{annotation} = {value}"));
        let global = Variable::new(name, ty);
        self.globals.push(global.clone());
        if !self.is_moonbit() && self.random.percent(15) {
            let body = self.block(&Type::Unit, 2);
            self.items.push(format!("fn init {body}"));
        }
        global
    }

    /// Some variables, some work on them, a look at all of them, and perhaps something that is likely to fail.
    fn main(&mut self) {
        let mut body = String::new();
        for _ in 0..self.random.between(1, 4) {
            self.budget = 1;
            body += &self.definition(1);
        }
        for _ in 0..self.random.between(2, 4) {
            self.budget = self.random.pick(&[3, 6, 10, 16]);
            body += &(self.workload(3) + &self.observe_state(15));
        }
        body += &self.observe_state(100);
        if self.random.percent(50) {
            (self.budget, self.context.risk) = (5, 25);
            body += &(self.workload(3) + &self.observe_state(30));
        }
        self.items.push(format!("fn main {{ {body} }}"));
    }

    fn observe_state(&mut self, chance: usize) -> String {
        self.budget = 0;
        let data = self.globals.iter().filter(|global| global.name.starts_with('g'));
        self.observe_some(data.chain(&self.locals).cloned().collect(), chance)
            + &format!("println({GLOBAL_SINK});")
    }

    fn is_moonbit(&self) -> bool {
        self.dialect == Dialect::MoonBit
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Adds a function or a type, above or below its uses.
    fn add_anywhere(&mut self, item: String) {
        if self.random.percent(85) { &mut self.items } else { &mut self.late_items }.push(item);
    }

    /// Takes one from the budget, if there is any left.
    fn spend(&mut self) -> Option<()> {
        self.budget = self.budget.checked_sub(1)?;
        Some(())
    }

    /// Whether to write something here that may fail at run time.
    fn dare(&mut self) -> bool {
        !self.is_moonbit() && self.random.percent(self.context.risk)
    }

    fn may_print(&self) -> bool {
        self.context.effects == Effects::Prints
    }
}
