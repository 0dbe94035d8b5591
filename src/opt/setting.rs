//! What a module is optimised for. Passes ask what the machine can do, never which target it is.

use crate::options::{Level, Target};

#[derive(Clone, Copy)]
pub struct Setting {
    pub machine: Machine,
    pub level: Level,
    /// The language promises that even a tail call through a closure takes no stack.
    pub proper_tail_calls: bool,
}

/// What a target, or an engine that commonly runs it, does well or badly.
#[derive(Clone, Copy)]
pub struct Machine {
    /// It can make a call that takes no stack.
    pub has_tail_calls: bool,
    /// Such a call is a plain jump, and so worth making wherever it is possible.
    pub prefers_tail_calls: bool,
    /// It checks each access to an array itself, whatever we have proved.
    pub checks_arrays: bool,
    /// It jumps where we say. A JavaScript engine lays out a loop in its own way.
    pub keeps_loop_layout: bool,
    /// Optimised code takes over only at a function's next call, never in the middle of a loop.
    pub tiers_up_at_calls: bool,
    /// Its collector may take every variable of a frame to be alive.
    pub scans_dead_variables: bool,
    /// It is slow to compile a function that writes many globals.
    pub slows_with_globals: bool,
}

impl Setting {
    pub fn new(target: Target, level: Level, proper_tail_calls: bool) -> Setting {
        use Target::{Js, Riscv, Wasm1, WasmGc};
        let machine = Machine {
            has_tail_calls: matches!(target, WasmGc | Riscv),
            prefers_tail_calls: matches!(target, Riscv),
            checks_arrays: matches!(target, WasmGc),
            keeps_loop_layout: matches!(target, WasmGc | Wasm1 | Riscv),
            tiers_up_at_calls: matches!(target, WasmGc | Wasm1),
            scans_dead_variables: matches!(target, WasmGc | Js),
            slows_with_globals: matches!(target, WasmGc | Wasm1),
        };
        Setting { machine, level, proper_tail_calls }
    }

    pub fn optimises(self) -> bool {
        self.level != Level::O0
    }

    pub fn wants_speed(self) -> bool {
        self.level == Level::O2
    }

    /// Whether only a loop can keep the language's promise about tail calls through closures.
    pub fn must_loop_closure_calls(self) -> bool {
        self.proper_tail_calls && !self.machine.has_tail_calls
    }
}
