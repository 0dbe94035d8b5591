//! Loads the guests' runtime, which is library code in MiniMoonBit.
//!
//! It has no place in the guest's file. So whatever can fail is `#inline`, which makes an error point
//! at the guest's line. A slow path is `#cold`, which keeps it out of its callers.

use rustc_hash::FxHashMap;

use crate::source::{Files, Source};
use crate::types;
use crate::types::typed::{FunctionId, Inlining, Program, Type, TypeKind};

/// A file of the runtime: its name and its text.
pub type File = (&'static str, &'static str);

/// The [`File`] at a path beside the caller's own.
macro_rules! runtime_file {
    ($path:literal) => {
        ($path, include_str!($path))
    };
}
pub(super) use runtime_file;

const SHARED: &[File] = &[
    runtime_file!("value.mbt"),
    runtime_file!("text.mbt"),
    runtime_file!("natural.mbt"),
    runtime_file!("float.mbt"),
];

/// Arithmetic on 32-bit integers and floats, for the guests that have those.
pub const ARITHMETIC: File = runtime_file!("arithmetic.mbt");

/// What `&&` and `||` need, for the guests where they give a truth value.
pub const LOGIC: File = runtime_file!("logic.mbt");

pub struct Runtime {
    pub program: Program,
    /// The type of every value of a guest's.
    pub value: Type,
    functions: FxHashMap<String, FunctionId>,
    variants: FxHashMap<String, usize>,
}

impl Runtime {
    /// Checks the shared runtime together with a guest's own files.
    pub fn load(own: &[File], files: &mut Files) -> Runtime {
        let chosen: Vec<_> = SHARED
            .iter()
            .chain(own)
            .map(|&(name, text)| files.add_library(Source::new(name, text)))
            .collect();
        let (mut program, diagnostics) = types::check(files, &chosen, false);
        assert!(diagnostics.is_empty(), "the runtime is wrong:\n{}", diagnostics.render_in(files));

        let (id, value) =
            program.enums.iter().find(|(_, data)| data.name == "Value").expect("value.mbt has it");
        Runtime {
            variants: value
                .variants
                .iter()
                .zip(0..)
                .map(|(variant, index)| (variant.name.clone(), index))
                .collect(),
            functions: program.functions.iter().map(|(id, function)| (function.name.clone(), id)).collect(),
            value: program.types.intern(TypeKind::Enum(id, Vec::new())),
            program,
        }
    }

    pub fn function(&self, name: &str) -> FunctionId {
        *self.functions.get(name).unwrap_or_else(|| unreachable!("the runtime has no `{name}`"))
    }

    pub fn variant(&self, name: &str) -> usize {
        self.variants[name]
    }

    /// Makes inline functions cold ones, but for those that make a guest's calls: they may be tail calls.
    pub fn call_operations(&mut self) {
        for function in self.program.functions.values_mut() {
            if function.inlining == Inlining::Always && !function.name.starts_with("call") {
                function.inlining = Inlining::Never;
            }
        }
    }
}
