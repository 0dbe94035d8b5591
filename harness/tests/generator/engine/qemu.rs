//! Runs RISC-V assembly under qemu, through loader.c.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};

use super::server::Server;
use super::{FOLDER, LIMITS, PATIENCE};
use crate::case::Outcome;

/// What the loader takes for the program's entry point.
const POINTERS: &[u8] = b"
.data
.balign 8
.weak mbt2wasm_sites
.globl loader_pointers
loader_pointers: .quad minimbt_main, mbt2wasm_sites
";

/// One segment, above the loader, that calls the loader's copy of the runtime.
const LINK: &str = "--omagic --no-relax -Ttext=0x10000000 --entry=loader_pointers --just-symbols=loader";

pub fn run(assembly: &[u8], input: &str) -> Result<Outcome> {
    static LOADER: Mutex<Option<(Server, PathBuf)>> = Mutex::new(None);
    let mut slot = LOADER.lock().unwrap();
    let (loader, folder) = match &mut *slot {
        Some(started) => started,
        empty => empty.insert(start()?),
    };
    fs::write(folder.join("program.s"), [assembly, POINTERS].concat())?;
    fs::write(folder.join("input"), input)?;
    tool(folder, "as", "-march=rv64gc -o program.o program.s".split(' '))?;
    tool(folder, "ld", LINK.split(' ').chain(["-o", "program", "program.o"]))?;
    // The runtime keeps the time limit itself.
    let status = loader.ask("", PATIENCE * 10)?;
    let errors = fs::read_to_string(folder.join("errors"))?;
    let failure = (status != "0").then(|| errors.lines().next().unwrap_or(&status).to_owned());
    Ok(Outcome { output: fs::read(folder.join("output"))?, failure })
}

fn start() -> Result<(Server, PathBuf)> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("loader-{}", process::id()));
    fs::create_dir_all(&folder)?;
    let runtime = format!("-I{}/../runtime-riscv", env!("CARGO_MANIFEST_DIR"));
    let flags = "-O2 -Wall -Wextra -Werror -static -o loader".split(' ');
    tool(&folder, "gcc", flags.chain([&runtime, &format!("{FOLDER}/loader.c"), "-lm"]))?;
    let mut qemu = Command::new("qemu-riscv64");
    qemu.current_dir(&folder).arg("loader");
    qemu.env("MINIMBT_TIMEOUT", PATIENCE.as_micros().to_string());
    qemu.env("MINIMBT_MAX_STACK", LIMITS.stack.0.to_string());
    Ok((Server::start(&mut qemu)?, folder))
}

fn tool<'a>(folder: &Path, name: &str, arguments: impl Iterator<Item = &'a str>) -> Result<()> {
    let name = format!("riscv64-linux-gnu-{name}");
    let ended = Command::new(&name).current_dir(folder).args(arguments).output();
    let ended = ended.with_context(|| format!("cannot start {name}, which tests/run installs"))?;
    ensure!(ended.status.success(), "{name} failed: {}", String::from_utf8_lossy(&ended.stderr));
    Ok(())
}
