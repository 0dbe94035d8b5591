//! What a pass is, and how one is run: skipped or not, printed, and verified.

use std::mem::replace;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::analysis::effects::Effects;
use super::setting::Setting;
use super::trace::Trace;
use crate::ir::{self, Func, Function, Module, Promise};

/// A row of the table of passes.
#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub run: fn(&mut Module, &mut Context),
    /// The levels and targets where it runs. Elsewhere the schedule passes over it.
    pub runs: fn(Setting) -> bool,
    /// Why it cannot be skipped, where it cannot.
    pub required: fn(Setting) -> Option<&'static str>,
    /// What earlier passes must have promised.
    pub needs: &'static [Promise],
}

/// The passes that tidy a function. A pass that copies code runs them as it goes.
#[derive(Clone, Copy)]
pub struct Cleaning {
    /// The pass that runs the others.
    pub driver: Pass,
    pub first: &'static [Pass],
    pub each_round: &'static [Pass],
}

/// What a pass is given beside the module.
pub struct Context {
    pub setting: Setting,
    pub cleaning: Cleaning,
    pub trace: Trace,
    /// A pass sets this to say that it has made work for others.
    pub made_work: bool,
    /// The fingerprints of the functions in which cleaning finds nothing to do.
    pub settled: FxHashSet<u64>,
    skipped: Vec<String>,
    focus: Option<Focus>,
}

/// The one function that passes work on for now. They share one analysis of the whole module.
struct Focus {
    func: Func,
    effects: Rc<Effects>,
}

impl Context {
    pub fn new(setting: Setting, cleaning: Cleaning, skipped: Vec<String>, trace: Trace) -> Context {
        let settled = FxHashSet::default();
        Context { setting, cleaning, trace, made_work: false, settled, skipped, focus: None }
    }

    /// Runs the passes in order, and says whether any made work for others.
    pub fn run(&mut self, module: &mut Module, passes: &[Pass]) -> bool {
        let outer = replace(&mut self.made_work, false);
        for pass in passes {
            if (pass.runs)(self.setting) && !self.skipped.iter().any(|name| name == pass.name) {
                self.run_one(module, pass);
            }
        }
        replace(&mut self.made_work, outer)
    }

    fn run_one(&mut self, module: &mut Module, pass: &Pass) {
        for need in pass.needs {
            debug_assert!(module.promises.contains(need), "`{}` runs before {need:?} holds", pass.name);
        }
        let func = self.focused();
        let before = self.trace.enter(pass.name, module, func);
        (pass.run)(module, self);
        self.trace.leave(pass.name, module, func, before);
        if func.is_none() {
            verify(module, pass.name);
        }
    }

    /// Takes each function through all of `steps` before it starts on the next.
    pub fn function_by_function(&mut self, module: &mut Module, steps: impl Fn(&mut Module, &mut Context)) {
        let effects = self.effects(module);
        for func in module.functions.keys() {
            self.focus_on(func, &effects, |context| steps(module, context));
        }
        verify(module, "function by function");
    }

    pub fn focus_on(&mut self, func: Func, effects: &Rc<Effects>, steps: impl FnOnce(&mut Context)) {
        let outer = self.focus.replace(Focus { func, effects: effects.clone() });
        steps(self);
        self.focus = outer;
    }

    pub fn focused(&self) -> Option<Func> {
        self.focus.as_ref().map(|focus| focus.func)
    }

    /// Tidies one function.
    pub fn clean(&mut self, module: &mut Module, func: Func, effects: &Rc<Effects>) {
        self.focus_on(func, effects, |context| _ = context.run(module, &[context.cleaning.driver]));
    }

    /// The functions to work on: the one in focus, or else all.
    pub fn functions(&self, module: &Module) -> impl Iterator<Item = Func> + use<> {
        let all = 0..module.functions.len() as u32;
        self.focused().map_or(all, |func| func.as_u32()..func.as_u32() + 1).map(Func::from_u32)
    }

    pub fn effects(&self, module: &Module) -> Rc<Effects> {
        self.focus.as_ref().map_or_else(|| Rc::new(Effects::new(module)), |focus| focus.effects.clone())
    }

    pub fn each_function(&self, module: &mut Module, mut visit: impl FnMut(&mut Function, &Effects)) {
        let effects = self.effects(module);
        for func in self.functions(module) {
            visit(&mut module.functions[func], &effects);
        }
    }
}

fn verify(module: &Module, step: &str) {
    if cfg!(debug_assertions)
        && let Err(fault) = ir::verify(module)
    {
        panic!("the step `{step}` broke the IR: {fault}");
    }
}
