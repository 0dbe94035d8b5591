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
    let (census, compact) = (Census::of(module), options.level == Level::Os);
    let mut types = Types::default();
    let heap: &dyn Heap = match options.target {
        Target::Wasm1 => &Linear::new(module, &census, compact),
        _ => &Gc::new(module, &mut types),
    };
    let mut unit = Unit::new(module, &census, heap, types, compact);
    for (func, function) in &module.functions {
        unit.functions[func.index()] = select::function(&mut unit, function);
        unit.refusal.take().map_or(Ok(()), Err)?;
    }
    let bytes = assemble::module(&unit, source, options);

    // This also catches the limits that no one place in the source passes, such as the number of types.
    let refuse = |error: String| TooLarge {
        message: format!("engines would reject this module: {error}"),
        site: None,
    };
    Validator::new_with_features(heap.features())
        .validate_all(&bytes)
        .map_err(|error| refuse(error.to_string()))?;
    match options.emit {
        Some(Emit::Wat) => {
            wasmprinter::print_bytes(&bytes).map(Vec::from).map_err(|error| refuse(error.to_string()))
        }
        _ => Ok(bytes),
    }
}
