//! No pass depends on an optional one: without any one of them, a case still gives its answer.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use libtest_mimic::{Failed, Trial};
use mbt2wasm::{Level, Target};

use crate::case::{self, Case};
use crate::hosts::{HOSTS, Host};

const SETTINGS: [(Target, Level); 8] = [
    (Target::WasmGc, Level::O2),
    (Target::Wasm1, Level::O2),
    (Target::Riscv, Level::O2),
    (Target::Js, Level::O2),
    (Target::WasmGc, Level::Os),
    (Target::Wasm1, Level::Os),
    (Target::Riscv, Level::Os),
    (Target::Js, Level::Os),
];

/// To keep this cheap, a case has one target and level, which its name picks, and a benchmark has none.
pub fn trials(name: &str, case: &Arc<Case>, is_benchmark: bool) -> Vec<Trial> {
    let settings = if std::env::var_os("SKIP_EVERYWHERE").is_some() {
        &SETTINGS[..]
    } else if is_benchmark {
        &[]
    } else {
        std::slice::from_ref(&SETTINGS[name.bytes().map(usize::from).sum::<usize>() % SETTINGS.len()])
    };
    let trial = |&(target, level): &(Target, Level)| {
        let host = HOSTS.iter().find(|host| host.deep_stack && host.targets.contains(&target)).unwrap();
        let name = format!("{name}::skipping::{}::{level:?}::{}", crate::target_name(target), host.name);
        let case = case.clone();
        crate::trial(name, host.available, move || check(&case, host, target, level))
    };
    settings.iter().map(trial).collect()
}

fn check(case: &Case, host: &Host, target: Target, level: Level) -> Result<(), Failed> {
    let mut options = case::options(target, level).for_file(case.source.name());
    // Other tests run the program that has every pass, and no program need run twice.
    let mut seen = HashSet::from([case.compile(&options)?]);
    for pass in mbt2wasm::passes() {
        options.skip = vec![pass.into()];
        if options.validate().is_err() {
            continue;
        }
        let without = |problem: &str| format!("with `--skip {pass}`, {problem}");
        let compiled = catch_unwind(AssertUnwindSafe(|| case.compile(&options)));
        let program =
            compiled.map_err(|_| without("the compiler panics"))?.map_err(|errors| without(&errors))?;
        if seen.insert(program.clone()) {
            let verdict = case.check_program(host, target, &program, true);
            verdict.map_err(|failed| without(failed.message().unwrap_or_default()))?;
        }
    }
    if seen.len() == 1 { Err("no pass made a difference, so none was skipped".into()) } else { Ok(()) }
}
