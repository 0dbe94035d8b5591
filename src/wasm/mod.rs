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
mod failure;
mod heap;
mod limits;
mod marks;
mod refine;
mod select;
mod types;
mod unit;

use wasmparser::Validator;

use self::census::Census;
use self::heap::{Gc, Heap, Linear};
use self::types::Types;
use self::unit::Unit;
use crate::ir::{self, TooLarge};
use crate::options::{Emit, Level, Options, Target};
use crate::source::Source;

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
    let mut unit = Unit::new(module, options, &census, heap, types, compact);
    for function in module.functions.values() {
        let refined = select::function(&mut unit, function);
        let encoded = encode::encode(&mut unit, refined);
        encoded.check_size()?;
        unit.functions.push(encoded);
    }
    // The helpers' failures count too, and the getter is one more helper.
    unit.encode_helpers();
    let failure_getter = failure::getter(&mut unit);
    unit.encode_helpers();
    let bytes = assemble::module(&unit, failure_getter, source);
    // This also catches the limits that no one place in the source passes, such as the number of types.
    Validator::new_with_features(heap.features()).validate_all(&bytes).map_err(rejected)?;
    Ok(bytes)
}

fn rejected(error: impl std::fmt::Display) -> TooLarge {
    TooLarge { message: format!("engines would reject this module: {error}"), site: None }
}

#[cfg(test)]
mod tests;
