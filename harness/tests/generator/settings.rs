//! What a run covers, from the environment. docs/testing.md lists the variables.

use std::env;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use clap::ValueEnum;
use mbt2wasm::Level;

use crate::check::Setup;
use crate::engine::ENGINES;
use crate::generate::Dialect;

pub struct Settings {
    pub seeds: Range<u64>,
    pub setups: Vec<Setup>,
    pub dialect: Dialect,
    /// How many differences to shrink before the run stops.
    pub differences: usize,
    /// A file to check and shrink, in place of the seeds.
    pub program: Option<PathBuf>,
}

impl Settings {
    pub fn from_environment() -> Result<Self> {
        let seeds = variable("SEEDS", "0..200");
        let (first, end) = seeds.split_once("..").context("GENERATOR_SEEDS is a range, such as 0..20000")?;
        let mut setups = Vec::new();
        // -O0 comes first: a difference that shows there is not the optimiser's.
        for level in variable("LEVELS", "0,2,s").split(',') {
            let level =
                Level::from_str(level, false).map_err(|error| anyhow!("GENERATOR_LEVELS: {error}"))?;
            for name in variable("ENGINES", "wasm-gc,wasm1,riscv,js").split(',') {
                let engine = ENGINES.iter().find(|engine| engine.name == name);
                let engine =
                    engine.with_context(|| format!("GENERATOR_ENGINES: no engine is called `{name}`"))?;
                setups.push(Setup { engine, level });
            }
        }
        let has_peer = setups.iter().any(|setup| setup.engine.target.is_none());
        Ok(Self {
            seeds: first.parse()?..end.parse()?,
            setups,
            dialect: if has_peer { Dialect::MoonBit } else { Dialect::MiniMoonBit },
            differences: variable("DIFFERENCES", "1").parse().context("GENERATOR_DIFFERENCES is a number")?,
            program: env::var_os("GENERATOR_PROGRAM").map(PathBuf::from),
        })
    }
}

fn variable(name: &str, default: &str) -> String {
    env::var(format!("GENERATOR_{name}")).unwrap_or_else(|_| default.to_owned())
}
