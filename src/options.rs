//! What to compile, for which machine, and how.

use std::path::Path;

use clap::ValueEnum;

/// How to compile. Start from [`Options::default`] and set what differs.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    pub target: Target,
    pub level: Level,
    /// Leave out function names and the positions of run-time errors.
    pub strip: bool,
    /// Add a source map for browsers.
    pub source_map: bool,
    /// Import an unknown function `f` as `minimbt_f`.
    pub externs: bool,
    /// Produce this instead of the target's own format.
    pub emit: Option<Emit>,
    /// The source's language. Without it, the file's extension decides.
    pub language: Option<Language>,
    /// The passes after which to show the IR, in the output's `trace`. `all` names every pass.
    pub print_after: Vec<String>,
    /// The passes to leave out.
    pub skip: Vec<String>,
}

/// The machine that runs the output.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, ValueEnum)]
pub enum Target {
    /// WebAssembly with garbage collection and tail calls
    #[default]
    WasmGc,
    /// WebAssembly 1.0, with a linear memory
    Wasm1,
    /// RV64GC assembly
    Riscv,
    /// A JavaScript module
    Js,
}

/// How hard to optimise.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, ValueEnum)]
pub enum Level {
    /// Do not optimise
    #[value(name = "0")]
    O0,
    /// Optimise for speed
    #[default]
    #[value(name = "2")]
    O2,
    /// Optimise for size
    #[value(name = "s")]
    Os,
}

/// Something to produce instead of the target's own format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, ValueEnum)]
pub enum Emit {
    /// The syntax tree
    Ast,
    /// The inferred types
    Types,
    /// The intermediate representation, after optimisation
    Ir,
    /// The WebAssembly module as text
    Wat,
    /// One web page that runs the program
    Html,
}

/// A language that the compiler reads.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, ValueEnum)]
#[non_exhaustive]
pub enum Language {
    /// MiniMoonBit, 2024 and 2025 editions (.mbt)
    #[default]
    #[value(name = "mbt", alias = "minimoonbit")]
    MiniMoonBit,
    /// Typed Scheme (.rkt, .scm)
    TypedScheme,
    /// NumbLang (.numb)
    #[value(name = "numblang")]
    NumbLang,
    /// Moonlight (.moonlight)
    Moonlight,
}

impl Options {
    /// These options, with the language that the file's extension names if none was chosen.
    pub fn for_file(&self, name: impl AsRef<Path>) -> Self {
        Options { language: self.language.or_else(|| Language::of_file(name)), ..self.clone() }
    }

    /// Why these options cannot be used together, if they cannot.
    pub fn conflict(&self) -> Option<&'static str> {
        match self.emit? {
            Emit::Wat if !self.target.is_wasm() => Some("`--emit wat` needs a WebAssembly target"),
            Emit::Html if self.target == Target::Riscv => {
                Some("`--emit html` needs a WebAssembly or JavaScript target")
            }
            Emit::Ast if self.language? != Language::MiniMoonBit => {
                Some("`--emit ast` needs MiniMoonBit; `--emit ir` shows what this program becomes")
            }
            Emit::Types if matches!(self.language?, Language::NumbLang | Language::Moonlight) => {
                Some("`--emit types` needs a language with static types, MiniMoonBit or Typed Scheme")
            }
            _ => None,
        }
    }

    /// The target and the level as the flags spell them, such as `js at -O2`.
    pub(crate) fn target_and_level(&self) -> String {
        format!("{} at -O{}", spelling(&self.target), spelling(&self.level))
    }
}

fn spelling(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

impl Target {
    /// Whether the output is a WebAssembly module.
    pub fn is_wasm(self) -> bool {
        matches!(self, Self::WasmGc | Self::Wasm1)
    }
}

impl Language {
    /// The language that a file's extension names, in upper or lower case.
    pub fn of_file(name: impl AsRef<Path>) -> Option<Self> {
        match name.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "mbt" => Some(Self::MiniMoonBit),
            "rkt" | "scm" => Some(Self::TypedScheme),
            "numb" => Some(Self::NumbLang),
            "moonlight" => Some(Self::Moonlight),
            _ => None,
        }
    }
}
