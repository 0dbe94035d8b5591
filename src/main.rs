//! The `mbt2wasm` command: flags, files and exit status. All of this package's I/O is here.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use mbt2wasm::{Diagnostics, Emit, Language, Level, Options, Source, Target};

/// A large program is millions of small nodes, and the system's allocator takes a third of the time.
#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const WRONG_SOURCE: u8 = 1;
const BAD_USAGE_OR_IO: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  mbt2wasm fib.mbt -o fib.wasm                 compile, then run with `mbt-run fib.wasm`
  mbt2wasm fib.mbt --target riscv -o fib.s     RISC-V assembly
  mbt2wasm fib.mbt --emit html -o fib.html     a web page that runs the program
  mbt2wasm fib.mbt --emit ir -O0               see what the optimiser starts from
  mbt2wasm fib.mbt --print-after all -o x      watch each pass at work
  mbt2wasm fib.mbt --check                     only report errors and warnings

Exit status: 0 success, 1 the source is wrong, 2 bad usage or I/O.";

/// Compiles MiniMoonBit to WebAssembly, RISC-V or JavaScript.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true)]
struct Arguments {
    /// The source file, or - for standard input
    file: PathBuf,
    /// Write to OUT instead of standard output. It is replaced only on success
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The machine to compile for
    #[arg(long, value_enum, default_value_t)]
    target: Target,
    /// How to optimise
    #[arg(short = 'O', value_enum, default_value_t)]
    level: Level,
    /// Leave out function names and the positions of run-time errors
    #[arg(long)]
    strip: bool,
    /// Add a source map, so that a browser's debugger shows the source
    #[arg(short = 'g')]
    source_map: bool,
    /// Report errors and warnings, and write nothing
    #[arg(long, conflicts_with = "emit")]
    check: bool,
    /// Write this instead of the target's own format
    #[arg(long, value_enum, value_name = "WHAT")]
    emit: Option<Emit>,
    /// Import an unknown function f as minimbt_f
    #[arg(long)]
    externs: bool,
    /// The source's language [default: by the file's extension]
    #[arg(long, value_enum)]
    lang: Option<Language>,
    /// Write the IR to standard error after this pass, or after each with `all`. May be repeated
    #[arg(long, value_name = "PASS", conflicts_with = "check")]
    print_after: Vec<String>,
    /// Leave out this pass. May be repeated
    #[arg(long, value_name = "PASS", conflicts_with = "check")]
    skip: Vec<String>,
    /// How to write errors and warnings to standard error
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT")]
    message_format: MessageFormat,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum MessageFormat {
    /// Sentences, with excerpts of the source
    #[default]
    Human,
    /// One JSON object a line
    Json,
}

fn main() -> ExitCode {
    run(&Arguments::parse()).unwrap_or_else(|error| {
        let is_closed_pipe =
            error.downcast_ref::<io::Error>().is_some_and(|io| io.kind() == ErrorKind::BrokenPipe);
        if is_closed_pipe {
            return ExitCode::SUCCESS;
        }
        tell(&format!("error: {error:#}\n"));
        ExitCode::from(BAD_USAGE_OR_IO)
    })
}

fn run(arguments: &Arguments) -> Result<ExitCode> {
    let options = arguments.options().for_file(&arguments.file);
    options.validate().map_err(anyhow::Error::msg)?;
    let source = read(&arguments.file)?;
    let result = if arguments.check {
        mbt2wasm::check(&source, &options).map(|warnings| (warnings, None))
    } else {
        mbt2wasm::compile(&source, &options).map(|output| {
            tell(&output.trace);
            (output.warnings, Some(output.bytes))
        })
    };
    let (Ok((diagnostics, _)) | Err(diagnostics)) = &result;
    report(diagnostics, &source, arguments.message_format);
    let Ok((_, bytes)) = result else {
        if arguments.emit == Some(Emit::Types) && arguments.output.is_none() {
            // The status says that the source is wrong, even to a reader that has gone.
            let _ = io::stdout().write_all(mbt2wasm::types_found(&source, &options).as_bytes());
        }
        return Ok(ExitCode::from(WRONG_SOURCE));
    };
    if let Some(bytes) = bytes {
        write(&bytes, arguments)?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Arguments {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.target = self.target;
        options.level = self.level;
        options.strip = self.strip;
        options.source_map = self.source_map;
        options.externs = self.externs;
        options.emit = self.emit;
        options.language = self.lang;
        options.print_after = self.print_after.clone();
        options.skip = self.skip.clone();
        options
    }
}

fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn read(path: &Path) -> Result<Source> {
    // One byte past the limit is enough for the compiler to refuse an endless input.
    let read_all = |input: &mut dyn Read| {
        let mut bytes = Vec::new();
        input.take(Source::MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let (name, bytes) = if is_standard_stream(path) {
        ("<stdin>".into(), read_all(&mut io::stdin()))
    } else {
        (path.to_string_lossy(), File::open(path).and_then(|mut file| read_all(&mut file)))
    };
    let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
    Ok(Source::decode(name, &bytes))
}

fn write(bytes: &[u8], arguments: &Arguments) -> Result<()> {
    if let Some(path) = arguments.output.as_deref().filter(|path| !is_standard_stream(path)) {
        // Through a symbolic link, it is the file at the far end that is replaced.
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let is_source =
            real.is_file() && fs::canonicalize(&arguments.file).is_ok_and(|source| source == real);
        ensure!(!is_source, "{} is the source file, so it cannot also be the output", path.display());
        return replace(&real, bytes).with_context(|| format!("cannot write {}", path.display()));
    }
    let mut stdout = io::stdout().lock();
    let is_binary = arguments.emit.is_none() && arguments.target.is_wasm();
    ensure!(
        !(is_binary && stdout.is_terminal()),
        "a WebAssembly module is binary, so it is not written to a terminal\n  \
         = help: save it with `-o FILE.wasm`, read it with `--emit wat`, or run the source with `mbt-run`"
    );
    stdout.write_all(bytes).and_then(|()| stdout.flush()).context("cannot write to standard output")
}

/// Replaces a file in one step, so that a failure leaves the old one whole.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe has to be written in place.
        return fs::write(path, bytes);
    }
    let directory = path.parent().unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(directory, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.persist(path)?;
    Ok(())
}

fn report(diagnostics: &Diagnostics, source: &Source, format: MessageFormat) {
    let colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
    tell(&match format {
        MessageFormat::Human => diagnostics.render(source, colour),
        MessageFormat::Json => diagnostics.to_json(source),
    });
}

fn tell(message: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = io::stderr().write_all(message.as_bytes());
}
