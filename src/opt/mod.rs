//! The optimiser, which every target shares. [`passes`] is the table of passes, [`schedule`] is their
//! order, and [`manager`] runs them.

mod analysis;
mod calls;
mod constant_propagation;
mod edit;
mod heap;
mod local;
mod loops;
mod manager;
mod passes;
mod schedule;
mod setting;
#[cfg(test)]
mod tests;
mod trace;
mod tree_shaking;

use self::manager::{Context, Pass};
use self::passes::PASSES;
use self::setting::Setting;
use self::trace::Trace;
use crate::diagnostic::did_you_mean;
use crate::ir::Module;
use crate::options::{Emit, Language, Options};

/// Stands for every pass in [`Options::print_after`].
const ALL: &str = "all";

/// Optimises the module. Gives the IR that the options ask to see, and notes on the passes that they name.
pub fn run(module: &mut Module, options: &Options) -> String {
    let setting = Setting::new(options.target, options.level, module.proper_tail_calls);
    let prints_all = options.print_after.iter().any(|name| name == ALL);
    let printed = passes().filter(|pass| prints_all || options.print_after.iter().any(|name| name == pass));
    let mut trace = Trace::new(printed);
    if prints_all {
        trace.show("lowering", &module.to_string());
    }
    let mut context = Context::new(setting, schedule::CLEANING, options.skip.clone(), trace);
    let outcome = schedule::run(module, &mut context);

    let mut trace = context.trace;
    for pass in PASSES {
        let is_in = |names: &[String]| names.iter().any(|name| name == pass.name);
        let (is_printed, is_skipped) = (is_in(&options.print_after), is_in(&options.skip));
        if (is_printed || is_skipped) && !(pass.runs)(setting) {
            trace.note(&format!("`{}` does not run for {}", pass.name, options.target_and_level()));
        } else if is_printed && is_skipped {
            trace.note(&format!("`{}` was skipped", pass.name));
        } else if is_printed {
            trace.account_for(pass.name);
        }
    }
    if let Err(reason) = outcome
        && !(options.print_after.is_empty() && options.skip.is_empty())
    {
        trace.note(&format!("most passes were left out, because {reason}"));
    }
    trace.into_text()
}

/// The names of the optimiser's passes, in about the order in which they run.
pub fn passes() -> impl Iterator<Item = &'static str> {
    PASSES.iter().map(|pass| pass.name)
}

impl Options {
    /// Says what is wrong with these options: a [conflict](Options::conflict), an unknown pass, or
    /// a pass that cannot be skipped.
    pub fn validate(&self) -> Result<(), String> {
        if let Some(conflict) = self.conflict() {
            return Err(conflict.into());
        }
        for name in self.print_after.iter().filter(|&name| name != ALL) {
            find(name)?;
        }
        let is_guest = self.language.unwrap_or_default() != Language::MiniMoonBit;
        let setting = Setting::new(self.target, self.level, is_guest);
        for name in &self.skip {
            if let Some(reason) = (find(name)?.required)(setting) {
                return Err(format!("`{name}` cannot be skipped for {}: {reason}", self.target_and_level()));
            }
        }
        let names_a_pass = !(self.print_after.is_empty() && self.skip.is_empty());
        if names_a_pass && matches!(self.emit, Some(Emit::Ast | Emit::Types)) {
            return Err("`--emit ast` and `--emit types` stop before any pass runs".into());
        }
        Ok(())
    }
}

fn find(name: &str) -> Result<&'static Pass, String> {
    PASSES.iter().find(|pass| pass.name == name).ok_or_else(|| {
        let mut message = format!("there is no pass named `{name}`\n");
        let is_part = |pass: &&str| name.len() > 3 && pass.contains(name);
        if name == ALL {
            message += "  = help: `-O0` runs only the passes that the target needs\n";
        } else if let Some(near) = did_you_mean(name, passes()).or_else(|| passes().find(is_part)) {
            message += &format!("  = help: did you mean `{near}`?\n");
        }
        message += "  = note: the passes are";
        for line in Vec::from_iter(passes()).chunks(4) {
            message += &format!("\n      {}", line.join("  "));
        }
        message
    })
}
