//! An optimising compiler from MiniMoonBit to WebAssembly, RISC-V and JavaScript.
//!
//! It touches no file, clock or process: a [`Source`] and [`Options`] go in, and bytes or
//! [`Diagnostics`] come out.
//!
//! ```
//! use mbt2wasm::{Options, Source, Target};
//!
//! let source = Source::new("answer.mbt", "fn main { print_int(6 * 7) }");
//! let mut options = Options::default();
//! options.target = Target::Wasm1;
//! let output = mbt2wasm::compile(&source, &options)?;
//! assert!(output.bytes.starts_with(b"\0asm"));
//! # Ok::<(), mbt2wasm::Diagnostics>(())
//! ```

mod diagnostic;
mod guests;
mod ir;
mod js;
mod lower;
mod opt;
mod options;
mod riscv;
mod source;
mod source_map;
mod syntax;
mod types;
mod wasm;
pub mod web;

pub use diagnostic::Diagnostics;
pub use opt::passes;
pub use options::{Emit, Language, Level, Options, Target};
pub use source::Source;
pub use wasm::debug;

use diagnostic::Diagnostic;
use guests::Guest;
use source::{FileId, Files};

/// `runtime.c`, the C that RISC-V assembly is linked with on Linux.
pub const RISCV_RUNTIME: &str = include_str!("../runtime-riscv/runtime.c");

/// What a successful compilation gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Output {
    /// A WebAssembly module, or UTF-8 text for every other target and [`Emit`].
    pub bytes: Vec<u8>,
    pub warnings: Diagnostics,
    /// For people: the IR that [`Options::print_after`] asks for, and notes on passes that did not run.
    pub trace: String,
}

/// Compiles a program. The same input always gives the same bytes.
pub fn compile(source: &Source, options: &Options) -> Result<Output, Diagnostics> {
    options.for_file(source.name()).validate().map_err(Diagnostic::file_error)?;
    within_limits(source, |files| {
        if let Some(emit @ (Emit::Ast | Emit::Types)) = options.emit {
            return describe(files, options, emit);
        }
        let (mut module, warnings) = front_end(files, options)?;
        let trace = opt::run(&mut module, options);
        if options.emit == Some(Emit::Ir) {
            return Ok(Output { bytes: module.to_string().into(), warnings, trace });
        }
        let emitted = match options.target {
            Target::WasmGc | Target::Wasm1 => wasm::emit(&module, source, options),
            Target::Js => js::emit(&module, source, options),
            Target::Riscv => Ok(riscv::emit(&module, options).into()),
        };
        let mut bytes = emitted.map_err(|error| refusal(error, &module, files))?;
        if options.emit == Some(Emit::Html) {
            bytes = web::page(&bytes, &module, source, options).into();
        }
        Ok(Output { bytes, warnings, trace })
    })
}

/// Finds a program's errors without compiling it. A correct program gives its warnings.
pub fn check(source: &Source, options: &Options) -> Result<Diagnostics, Diagnostics> {
    within_limits(source, |files| front_end(files, options)).map(|(_, warnings)| warnings)
}

/// What [`Emit::Types`] gives, even for a MiniMoonBit program that has errors. A type that an error
/// kept from being known is `_`.
pub fn types_found(source: &Source, options: &Options) -> String {
    let outline =
        |files: &mut Files| Ok(types::outline(&types::check(files, &[FileId::MAIN], options.externs).0));
    if Guest::of(source, options).is_some() {
        String::new()
    } else {
        within_limits(source, outline).unwrap_or_default()
    }
}

/// A result with its warnings, or the errors.
type Checked<T> = Result<(T, Diagnostics), Diagnostics>;

/// From the source to the IR. Every refusal that does not depend on the target is made here.
fn front_end(files: &mut Files, options: &Options) -> Checked<ir::Module> {
    let (typed, warnings) = match Guest::of(&files[FileId::MAIN], options) {
        Some(guest) => guest.check(files)?,
        None => unless_wrong(types::check(files, &[FileId::MAIN], options.externs))?,
    };
    Ok((lower::program(&typed, files)?, warnings))
}

/// The syntax tree or the inferred types, as text.
fn describe(files: &Files, options: &Options, emit: Emit) -> Result<Output, Diagnostics> {
    let source = &files[FileId::MAIN];
    let (text, warnings) = match Guest::of(source, options) {
        Some(guest) => guest.types(source)?,
        None if emit == Emit::Ast => {
            let mut diagnostics = Diagnostics::default();
            let tree = syntax::parse(files, FileId::MAIN, &mut diagnostics);
            unless_wrong((tree.map(|tree| syntax::print(&tree, source)).unwrap_or_default(), diagnostics))?
        }
        None => {
            let (typed, warnings) = unless_wrong(types::check(files, &[FileId::MAIN], options.externs))?;
            (types::outline(&typed), warnings)
        }
    };
    Ok(Output { bytes: text.into(), warnings, trace: String::new() })
}

fn unless_wrong<T>((result, diagnostics): (T, Diagnostics)) -> Checked<T> {
    if diagnostics.has_errors() { Err(diagnostics.only_errors()) } else { Ok((result, diagnostics)) }
}

/// Runs the passes on a stack that holds the deepest program that the parser lets through.
fn within_limits<T>(
    source: &Source,
    passes: impl FnOnce(&mut Files) -> Result<T, Diagnostics>,
) -> Result<T, Diagnostics> {
    const STACK_BYTES: usize = 512 << 20;
    if source.is_too_large() {
        let message = format!("the source is larger than {} MiB", Source::MAX_BYTES >> 20);
        return Err(Diagnostic::file_error(message).into());
    }
    let mut files = Files::new(source);
    stacker::grow(STACK_BYTES, || passes(&mut files)).map_err(|errors| errors.in_files(&files))
}

/// A back end's refusal, at its place in the source.
fn refusal(error: ir::TooLarge, module: &ir::Module, files: &Files) -> Diagnostics {
    let Some(site) = module.frames(error.site).next() else {
        return Diagnostic::file_error(error.message).into();
    };
    let range = files[site.file].range_at(source::Position { line: site.line, column: site.column });
    Diagnostic::error(site.file.span(range.start, range.end), error.message).into()
}
