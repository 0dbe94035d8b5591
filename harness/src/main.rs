//! The `mbt-run` command: flags, files and exit status.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode, Stdio};
use std::thread;
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use anyhow::{Context, Result, bail};
use clap::Parser;
use mbt_run::{Error, Failure, Host, Limits, NodeHost, RiscvHost, Size};
use mbt2wasm::{Language, Level, Options, Source, Target};

const EXAMPLES: &str = "\
Examples:
  mbt-run queens.mbt                   compile a program and run it
  mbt-run queens.wasm < input.txt      run a module that mbt2wasm made
  mbt-run homework.mbt --timeout 2 --max-memory 256M

Exit status: 0 success, 1 the source or module is wrong, 2 bad usage or I/O, 3 the program failed";

/// Runs a MiniMoonBit program, or the WebAssembly that mbt2wasm made of one
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Args {
    /// A .wasm module, or source to compile first
    file: PathBuf,
    /// What to compile source to
    #[arg(long, value_enum, default_value_t)]
    target: Target,
    /// How hard to optimise source
    #[arg(short = 'O', value_enum, default_value_t)]
    level: Level,
    /// The source's language [default: by the file's extension]
    #[arg(long, value_enum)]
    lang: Option<Language>,
    /// Stop the program once it has run this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Limit the heap, as in 64M or 2G [default: 4 GiB]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<Size>,
    /// Limit the call stack
    #[arg(long, value_name = "SIZE", default_value_t = Limits::default().stack)]
    max_stack: Size,
}

#[derive(Clone, Copy)]
enum Status {
    Success = 0,
    WrongProgram = 1,
    UsageOrIo = 2,
    Failed = 3,
}

fn main() -> ExitCode {
    let status = run(&Args::parse()).unwrap_or_else(|error| {
        complain(&format!("error: {error:#}\n"));
        Status::UsageOrIo
    });
    ExitCode::from(status as u8)
}

fn run(args: &Args) -> Result<Status> {
    let name = args.file.display().to_string();
    let bytes = read(&args.file).with_context(|| format!("cannot read {name}"))?;
    let limits = Limits { timeout: args.timeout, memory: args.max_memory, stack: args.max_stack };
    let is_module =
        mbt_run::is_module(&bytes) || args.file.extension().is_some_and(|e| e.eq_ignore_ascii_case("wasm"));
    if let Some(target) = text_output_target(&args.file).filter(|_| !is_module && args.lang.is_none()) {
        bail!("{name} is compiled text; give the source file, as in `mbt-run --target {target} foo.mbt`");
    }
    if is_module && !args.target.is_wasm() {
        bail!("{name} is already compiled to WebAssembly; for another target, give the source file");
    }
    let source = (!is_module).then(|| Source::decode(&name, &bytes));
    let result = match &source {
        None => run_wasm(&bytes, limits),
        Some(source) => match compile(source, args) {
            Some(program) => execute(args.target, &program, limits),
            None => return Ok(Status::WrongProgram),
        },
    };
    match result {
        Ok(()) => Ok(Status::Success),
        Err(Error::Io(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(Status::Success),
        Err(Error::Io(error)) => Err(error.into()),
        Err(Error::Module(reason)) => {
            complain(&format!("error: cannot run {name}: {reason}\n"));
            Ok(Status::WrongProgram)
        }
        Err(Error::Failed(failure)) => {
            let source = source.or_else(|| find_source(&failure, &args.file));
            report(&failure, source.as_ref(), &limits);
            Ok(Status::Failed)
        }
    }
}

/// The target whose output a file is, going by its extension.
fn text_output_target(file: &Path) -> Option<&'static str> {
    match file.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "js" | "mjs" => Some("js"),
        "s" => Some("riscv"),
        "wat" | "html" => Some("wasm-gc"),
        _ => None,
    }
}

/// Reports errors and warnings, and gives the compiled program if there is one.
fn compile(source: &Source, args: &Args) -> Option<Vec<u8>> {
    let mut options = Options::default();
    (options.target, options.level, options.language) = (args.target, args.level, args.lang);
    let compiled = mbt2wasm::compile(source, &options);
    let diagnostics = compiled.as_ref().map_or_else(|errors| errors, |output| &output.warnings);
    complain(&diagnostics.render(source, colour()));
    compiled.ok().map(|output| output.bytes)
}

fn execute(target: Target, program: &[u8], limits: Limits) -> Result<(), Error> {
    match target {
        Target::WasmGc | Target::Wasm1 => run_wasm(program, limits),
        Target::Js => NodeHost::new("node", limits).run(program, Stdio::inherit(), Stdio::inherit()),
        Target::Riscv => RiscvHost::new(limits)?.run(program, Stdio::inherit(), Stdio::inherit()),
    }
}

fn run_wasm(wasm: &[u8], limits: Limits) -> Result<(), Error> {
    let host = Host::new(limits)?.on_stuck(|limits| {
        report(&Failure::timed_out(limits), None, limits);
        process::exit(Status::Failed as i32);
    });
    if io::stdout().is_terminal() {
        let mut run = host.run(wasm, io::stdin(), Terminal::default());
        // An error message, or the shell's prompt, gets a line of its own.
        if run.output.mid_line {
            run.output.write_all(b"\n")?;
        }
        run.result
    } else {
        host.run(wasm, io::stdin(), BufWriter::with_capacity(1 << 16, io::stdout())).result
    }
}

fn report(failure: &Failure, source: Option<&Source>, limits: &Limits) {
    let text = failure.render(source, colour());
    if failure.message == Failure::timed_out(limits).message {
        // Standard error may be the very pipe that the program has filled, and the time limit still holds.
        thread::spawn(|| {
            thread::sleep(Duration::from_secs(1));
            process::exit(Status::Failed as i32);
        });
    }
    complain(&text);
}

/// Standard output on a terminal, where each line shows as it is printed.
#[derive(Default)]
struct Terminal {
    mid_line: bool,
}

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.mid_line = bytes.last().map_or(self.mid_line, |&last| last != b'\n');
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// The file that a module's failure names, from here or beside the module.
/// Only a source file is opened, so that a module cannot have any other quoted.
fn find_source(failure: &Failure, module: &Path) -> Option<Source> {
    let named = Path::new(&failure.place()?.file);
    Language::of_file(named)?;
    let path = [named, &module.with_file_name(named.file_name()?)]
        .into_iter()
        .find(|path| path.is_file())?
        .to_owned();
    Some(Source::decode(path.display().to_string(), &read(&path).ok()?))
}

/// Stops after the largest module that browsers load, so that a file without an end is refused like any other.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(1 << 30).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number, such as 2 or 0.5")
}

fn colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Writes to standard error. If that is closed or full, the exit status is all that can be said.
fn complain(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}
