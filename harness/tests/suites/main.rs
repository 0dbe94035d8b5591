//! Runs every case of every suite on each target, optimisation level and host, each as a test of its own.
//!
//! A test is named `SUITE::CASE::TARGET::LEVEL::HOST`, so any part of that selects tests. See docs/testing.md.

mod case;
mod hosts;
mod large;
mod numblang;
mod racket;
mod scheme;
mod skipping;
#[path = "../support/mod.rs"]
mod support;
mod tools;

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use mbt2wasm::{Level, Target};

use case::Case;
use hosts::{HOSTS, Host};

const OWN_SUITES: [&str; 2] = ["tests/programs", "examples"];
const SHARED_SUITES: [&str; 8] = [
    "contest-2024",
    "contest-2025",
    "edges-2024",
    "edges-2025",
    "faults",
    "typed-scheme",
    "speed-2024",
    "speed-2025",
];

fn main() -> std::process::ExitCode {
    let own = OWN_SUITES.map(|folder| tools::root().join(folder));
    let shared = SHARED_SUITES.map(|name| tools::shared().join("suites").join(name));
    let trials = own
        .into_iter()
        .chain(shared)
        .flat_map(suite)
        .chain(manual())
        .chain(specification())
        .chain(large::trials())
        .chain(racket::trials())
        .chain([scheme::trial()])
        .collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn suite(folder: PathBuf) -> Vec<Trial> {
    let suite = folder.file_name().unwrap().display().to_string();
    match Case::all_in(&folder) {
        Ok(cases) => cases.into_iter().flat_map(|case| trials(&suite, Arc::new(case))).collect(),
        Err(error) => vec![trial(suite, move || Err(format!("{}: {error}", folder.display())), || Ok(()))],
    }
}

fn manual() -> Vec<Trial> {
    let pages = std::fs::read_dir(tools::root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let cases = pages.flat_map(|page| Case::all_on(&page).unwrap());
    cases.flat_map(|case| trials("docs", Arc::new(case))).collect()
}

fn specification() -> Vec<Trial> {
    let path = tools::shared().join("specs/numblang.txt");
    match std::fs::read_to_string(&path) {
        Ok(text) => numblang::examples(&text)
            .into_iter()
            .flat_map(|case| trials("numblang", Arc::new(case)))
            .collect(),
        Err(error) => {
            vec![trial("numblang".into(), move || Err(format!("{}: {error}", path.display())), || Ok(()))]
        }
    }
}

fn trials(suite: &str, case: Arc<Case>) -> Vec<Trial> {
    let name = format!("{suite}::{}", case.name);
    let check = |what: &str, check: fn(&Case) -> Result<(), Failed>| {
        let case = case.clone();
        Trial::test(format!("{name}::{what}"), move || check(&case))
    };
    if case.error.is_some() {
        return vec![check("rejected", Case::check_rejected)];
    }
    let mut trials = Vec::from_iter(case.types.is_some().then(|| check("types", Case::check_types)));
    if case.answer.is_none() {
        trials.push(check("compiles", Case::check_compiles));
        return trials;
    }
    let speed = suite.starts_with("speed-");
    let levels = if speed { &[Level::O2] } else { Level::value_variants() };
    let able = |host: &&Host| {
        (host.deep_stack || !case.name.starts_with("deep-"))
            && (host.skips_marks || !case.name.starts_with("marked-"))
            && (host.fast || !speed)
    };
    for host in HOSTS.iter().filter(able) {
        for &target in host.targets {
            for &level in levels {
                let name = format!("{name}::{}::{level:?}::{}", target_name(target), host.name);
                let case = case.clone();
                trials.push(trial(name, host.available, move || case.check_run(host, target, level, speed)));
            }
        }
    }
    trials.extend(skipping::trials(&name, &case, speed));
    trials
}

/// A test that is ignored, with the reason, unless what it needs is `available`. CI ignores nothing.
fn trial(
    name: String,
    available: impl FnOnce() -> Result<(), String> + Send + 'static,
    test: impl FnOnce() -> Result<(), Failed> + Send + 'static,
) -> Trial {
    Trial::ignorable_test(name, || match available() {
        Ok(()) => test().map(|()| Completion::Completed),
        Err(reason) if std::env::var("CI").is_ok_and(|ci| ci == "true") => Err(reason.into()),
        Err(reason) => Ok(Completion::ignored_with(reason)),
    })
}

fn target_name(target: Target) -> String {
    target.to_possible_value().unwrap().get_name().into()
}
