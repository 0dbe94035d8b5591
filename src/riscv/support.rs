//! The assembly that surrounds a program's own functions: its C entry point, and the heap.
//!
//! Small objects are cut from chunks that `minimbt_malloc` gives. Nothing is freed.

use regalloc2::PRegSet;

use super::data::POOL_BASE;
use super::failure;
use super::machine::{Trap, Width};
use super::program::Program;
use super::registers::{
    C_CLOBBERS, C_PRESERVES, FIRST_ARGUMENT, HEAP, HEAP_LIMIT, POOL, RETURN_ADDRESS, Reg, SCRATCH,
    SUPPORT_CLOBBERS, ZERO,
};
use super::routines::{Routine, Support};

const CHUNK: u32 = 64 << 10;
/// The largest object that is cut from a chunk.
pub const SMALL_OBJECT: u32 = 1024;

pub fn emit(program: &mut Program) {
    let mut next = program.support.keys().next().copied();
    while let Some(routine) = next {
        program.text.label(program.support[&routine]);
        match routine {
            Support::NewArray(stride) => new_array(program, stride),
            Support::Fill => fill(program),
            Support::Refill => refill(program),
            Support::Malloc => malloc(program),
            Support::Fail => failure::routine(program),
        }
        next = program.support.keys().copied().find(|&other| other > routine);
    }
    main(program);
}

fn new_array(program: &mut Program, stride: u32) {
    let repeat = match stride {
        1 => "li a2, 0x01010101\n mul a1, a1, a2\n slli a2, a1, 32\n or a1, a1, a2\n",
        4 => "slli a2, a1, 32\n srli a1, a2, 32\n or a1, a1, a2\n",
        _ => "",
    };
    let (shift, header) = (stride.ilog2(), stride.max(4));
    let scale = if shift == 0 { "mv a2, a0".into() } else { format!("slli a2, a0, {shift}") };
    program.write(&format!("{repeat}{scale}\n addi a2, a2, {}", header + 7));
    let fill = program.support(Support::Fill);
    program.text.jump(ZERO, fill);
}

fn fill(program: &mut Program) {
    program.support(Support::Refill);
    let code = format!(
        "andi a2, a2, -8
         mv a3, a0
         li a0, {SMALL_OBJECT}
         bltu a0, a2, 3f
         sub {HEAP}, {HEAP}, a2
         jal {SCRATCH}, heap.refill
         mv a0, {HEAP}
         1: add a2, a2, a0
         2: addi a2, a2, -8
         sd a1, 0(a2)
         bne a2, a0, 2b
         sw a3, 0(a0)
         ret
         3: mv a0, a2
         mv a4, ra
         jal heap.malloc
         mv ra, a4
         j 1b"
    );
    program.write(&code);
}

/// The new object goes where any small one fits, so its size need not be known.
fn refill(program: &mut Program) {
    program.support(Support::Malloc);
    let code = format!(
        "bge {HEAP}, {HEAP_LIMIT}, 1f
         mv {HEAP_LIMIT}, ra
         mv {HEAP}, a0
         li a0, {CHUNK}
         jal heap.malloc
         mv ra, {HEAP_LIMIT}
         mv {HEAP_LIMIT}, a0
         mv a0, {HEAP}
         li {HEAP}, {}
         add {HEAP}, {HEAP}, {HEAP_LIMIT}
         1: jr {SCRATCH}",
        CHUNK - SMALL_OBJECT
    );
    program.write(&code);
}

/// The helper takes its size as a 32-bit integer.
fn malloc(program: &mut Program) {
    let address = program.symbols.local();
    let full = program.symbols.name(address).to_string();
    let mut live: Vec<Reg> = registers((program.written | SUPPORT_CLOBBERS) & C_CLOBBERS);
    live.retain(|&reg| reg != FIRST_ARGUMENT);
    live.push(SCRATCH);
    saving(program, &live, |program| {
        program.write(&format!("srli a1, a0, 31\n bnez a1, {full}\n call minimbt_malloc\n beqz a0, {full}"));
    });
    program.text.label(address);
    failure::trap(program, Trap { message: "out of memory", site: None }, 0);
}

fn main(program: &mut Program) {
    let (has_heap, has_pool) = (program.support.contains_key(&Support::Malloc), program.data.has_pool());
    let mut saved = registers(program.written & C_PRESERVES);
    saved.extend(has_pool.then_some(POOL));
    saved.extend(has_heap.then_some([HEAP_LIMIT, HEAP]).into_iter().flatten());
    program.text.label(program.symbols.named("minimbt_main"));
    saving(program, &saved, |program| {
        if has_pool {
            program.write(&format!("lla {POOL}, {POOL_BASE}"));
        }
        if has_heap {
            program.write(&format!("li {HEAP_LIMIT}, 0\n li {HEAP}, 0"));
        }
        program.text.jump(RETURN_ADDRESS, program.routines.symbol(Routine::direct(program.module.entry)));
    });
}

fn registers(set: PRegSet) -> Vec<Reg> {
    set.into_iter().map(Reg::Real).collect()
}

/// Writes a routine that keeps these registers across its body.
fn saving(program: &mut Program, registers: &[Reg], body: impl FnOnce(&mut Program)) {
    let size = (8 * registers.len() + 8).next_multiple_of(16);
    let each = |program: &mut Program, mnemonic: fn(Width, Reg) -> &'static str| {
        for (index, &reg) in registers.iter().chain(&[RETURN_ADDRESS]).enumerate() {
            program.write(&format!("{} {reg}, {}(sp)", mnemonic(Width::Double, reg), 8 * index));
        }
    };
    program.write(&format!("addi sp, sp, -{size}"));
    each(program, Width::store);
    body(program);
    each(program, Width::load);
    program.write(&format!("addi sp, sp, {size}\n ret"));
}
