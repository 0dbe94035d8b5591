//! The RISC-V back end: RV64GC assembly, with the lp64d C ABI toward the host.
//!
//! Each function goes through [`select`], [`sink`], [`saves`], [`allocate`], [`frame`], [`jumps`] and [`emit`]. Callees go
//! first, so that a caller knows which registers survive each call.

mod allocate;
mod assembly;
mod data;
mod emit;
mod failure;
mod frame;
mod jumps;
mod machine;
mod program;
mod registers;
mod routines;
mod saves;
mod select;
mod sink;
mod sites;
mod support;

use self::machine::Inst;
use self::program::Program;
use self::routines::Routine;
use crate::ir::Module;
use crate::options::Options;

pub fn emit(module: &Module, options: &Options) -> String {
    let mut program = Program::new(module, options);
    for routine in program.routines.callees_first() {
        compile(&mut program, routine);
    }
    support::emit(&mut program);
    program.to_string()
}

fn compile(program: &mut Program, routine: Routine) {
    let mut code = select::select(program, routine);
    sink::below_branches(&mut code);
    saves::insert(&mut code, |callee| program.clobbers(callee));
    allocate::allocate(&mut code, |callee| program.clobbers(callee));
    frame::place(&mut code);
    jumps::thread(&mut code);
    if program.for_speed() {
        jumps::rotate_loops(&mut code);
    }

    let (symbol, written) = (program.routines.symbol(routine), code.written());
    let callees = code.insts().filter_map(Inst::callee);
    program.clobbers.insert(symbol, callees.fold(written, |all, callee| all | program.clobbers(callee)));
    program.written.union_from(written);
    emit::function(program, symbol, &code);
}
