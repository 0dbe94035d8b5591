//! Runs RISC-V assembly: links it against the C runtime with a cross compiler, and starts it under qemu.

mod complaint;

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::error::{Error, cannot};
use crate::failure::MAX_FRAMES;
use crate::host::Run;
use crate::limits::Limits;
use crate::process::{self, scratch_folder};

/// A command, and the Debian packages that provide it.
struct Tool(&'static str, &'static str);

const GCC: Tool = Tool("riscv64-linux-gnu-gcc", "gcc-riscv64-linux-gnu libc6-dev-riscv64-cross");
const QEMU: Tool = Tool("qemu-riscv64", "qemu-user");

/// The compiled runtime, which runs any number of programs within the same limits, on any thread.
pub struct RiscvHost {
    folder: TempDir,
    limits: Limits,
}

impl RiscvHost {
    /// Compiles the runtime. If a tool is missing, the error says how to install it.
    pub fn new(limits: Limits) -> Result<Self, Error> {
        QEMU.succeed(QEMU.command().arg("--version"), "start")?;
        let folder = scratch_folder()?;
        fs::write(folder.path().join("runtime.c"), mbt2wasm::RISCV_RUNTIME)?;
        let mut gcc = GCC.command();
        GCC.succeed(gcc.current_dir(&folder).args(["-O2", "-c", "runtime.c"]), "compile the runtime")?;
        Ok(Self { folder, limits })
    }

    /// Runs a program on the given input, and collects its output.
    pub fn capture(&self, assembly: &[u8], input: &[u8]) -> Run {
        process::capture(input, |stdin, stdout| self.run(assembly, stdin, stdout))
    }

    /// Runs a program, which reads and writes these streams itself.
    pub fn run(
        &self,
        assembly: &[u8],
        input: impl Into<Stdio>,
        output: impl Into<Stdio>,
    ) -> Result<(), Error> {
        let folder = scratch_folder()?;
        self.link(assembly, folder.path())?;
        let mut qemu = QEMU.command();
        qemu.current_dir(&folder).arg("program").stdin(input).stdout(output).stderr(Stdio::piped());
        let Limits { timeout, memory, stack } = self.limits;
        let limits = [
            ("MINIMBT_TIMEOUT", timeout.map(|timeout| timeout.as_micros().max(1))),
            ("MINIMBT_MAX_MEMORY", memory.map(|size| size.0.into())),
            ("MINIMBT_MAX_STACK", Some(stack.0.into())),
            ("MINIMBT_MAX_FRAMES", Some(MAX_FRAMES as u128)),
            ("MINIMBT_PARENT", Some(std::process::id().into())),
        ];
        for (variable, limit) in limits {
            match limit {
                Some(limit) => qemu.env(variable, limit.to_string()),
                None => qemu.env_remove(variable),
            };
        }
        let ended = qemu.output().map_err(|error| QEMU.cannot_start(error))?;
        complaint::interpret(ended.status, &String::from_utf8_lossy(&ended.stderr), &self.limits)
    }

    fn link(&self, assembly: &[u8], folder: &Path) -> Result<(), Error> {
        fs::write(folder.join("program.s"), assembly)?;
        let mut gcc = GCC.command();
        // To relax the C library's calls would take longer than most programs run.
        gcc.current_dir(folder).args(["-static", "-s", "-Wl,--no-relax", "-o", "program", "program.s"]);
        GCC.succeed(gcc.arg(self.folder.path().join("runtime.o")).arg("-lm"), "link the program")
    }
}

impl Tool {
    fn command(&self) -> Command {
        Command::new(self.0)
    }

    fn advice(&self) -> String {
        format!("on Debian or Ubuntu, run `sudo apt install {}`", self.1)
    }

    fn cannot_start(&self, error: io::Error) -> io::Error {
        match error.kind() {
            ErrorKind::NotFound => {
                let message =
                    format!("`--target riscv` needs `{}`, which is not on PATH; {}", self.0, self.advice());
                io::Error::new(ErrorKind::NotFound, message)
            }
            _ => cannot(&format!("start `{}`", self.0), error),
        }
    }

    fn succeed(&self, command: &mut Command, task: &str) -> Result<(), Error> {
        let ended = command.output().map_err(|error| self.cannot_start(error))?;
        if ended.status.success() {
            return Ok(());
        }
        let mut message =
            format!("`{}` cannot {task}:\n{}", self.0, String::from_utf8_lossy(&ended.stderr).trim_end());
        // The cross compiler can be installed without its C library.
        if message.contains(".h: ") {
            message += &format!("\nif the C library is missing, {}", self.advice());
        }
        Err(io::Error::other(message).into())
    }
}
