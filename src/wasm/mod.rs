//! The WebAssembly back end, for both modes.
//!
//! Each function goes through [`select`], [`refine`] and [`encode`], and [`assemble`] joins them.
//! Only [`heap`] knows the difference between wasm-gc and wasm1.

mod assemble;
mod builder;
mod census;
mod code;
pub mod debug;
mod encode;
mod heap;
mod limits;
mod marks;
mod refine;
mod select;
mod types;
mod unit;

use cranelift_entity::EntityRef;
use wasmparser::Validator;

use self::census::Census;
use self::heap::{Gc, Heap, Linear};
use self::types::Types;
use self::unit::Unit;
use crate::ir::{self, TooLarge};
use crate::{Emit, Level, Options, Source, Target};

/// Gives a valid module, or its text for [`Emit::Wat`].
pub fn emit(module: &ir::Module, source: &Source, options: &Options) -> Result<Vec<u8>, TooLarge> {
    let compact = options.level == Level::Os;
    let bytes = match binary(module, source, options, compact) {
        // A function that is too long as fast code may fit as small code.
        Err(TooLarge { site: Some(_), .. }) if !compact => binary(module, source, options, true),
        first => first,
    }?;
    match options.emit {
        Some(Emit::Wat) => wasmprinter::print_bytes(&bytes).map(Vec::from).map_err(rejected),
        _ => Ok(bytes),
    }
}

fn binary(
    module: &ir::Module,
    source: &Source,
    options: &Options,
    compact: bool,
) -> Result<Vec<u8>, TooLarge> {
    let census = Census::of(module);
    let mut types = Types::default();
    let heap: &dyn Heap = match options.target {
        Target::Wasm1 => &Linear::new(module, &census, compact),
        _ => &Gc::new(module, &mut types),
    };
    let mut unit = Unit::new(module, &census, heap, types, compact);
    for (func, function) in &module.functions {
        let encoded = select::function(&mut unit, function);
        encoded.check_size()?;
        unit.functions[func.index()] = encoded;
    }
    let bytes = assemble::module(&unit, source, options);
    // This also catches the limits that no one place in the source passes, such as the number of types.
    Validator::new_with_features(heap.features()).validate_all(&bytes).map_err(rejected)?;
    Ok(bytes)
}

fn rejected(error: impl std::fmt::Display) -> TooLarge {
    TooLarge { message: format!("engines would reject this module: {error}"), site: None }
}

#[cfg(test)]
mod tests;
