//! Lets a host ask which check failed, since JavaScriptCore's stack traces have no offsets.
//!
//! ```text
//! if  unreachable  end   =>   if  i32.const 3  global.set $failure  unreachable  end
//! ```
//!
//! Failures are numbered from 1 in the order of the code, so the third is the debug section's third
//! record with a message. A run that succeeds executes none of this.

use wasm_encoder::{Function, ValType};

use super::builder::prototype;
use super::code::{get_global, int};
use super::unit::{Global, Helper, Unit};

/// The exported function that gives the failure's number, or 0.
pub const EXPORT_NAME: &str = "mbt2wasm.failure";

/// Writes the code that comes before a failure's `unreachable`.
pub fn record(unit: &mut Unit, function: &mut Function) {
    if !unit.options.strip {
        unit.failures += 1;
        function.instructions().i32_const(unit.failures).global_set(global(unit));
    }
}

/// The function to export, if any failure is recorded.
pub fn getter(unit: &mut Unit) -> Option<u32> {
    (unit.failures > 0).then(|| {
        unit.helper(Helper::Failure, prototype(&[], &[ValType::I32]), |b, _| {
            let number = get_global(global(b.unit));
            b.emit(number);
        })
    })
}

fn global(unit: &mut Unit) -> u32 {
    unit.global(Global::Failure, ValType::I32, |_| int(0))
}
