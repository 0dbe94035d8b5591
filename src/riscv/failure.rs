//! How a program ends when a check fails.
//!
//! ```text
//! jal t6, host.fail      comes back only if the host will explain the failure,
//! ebreak                 which it finds in the table of sites
//! ```
//!
//! An `ebreak` alone will not do. The 2024 contest's emulator takes it for success, and elsewhere its
//! signal loses the output that the host has buffered.

use super::machine::Trap;
use super::program::Program;
use super::registers::SCRATCH;
use super::routines::Support;
use super::sites::{ENTRY_SIZE, Entry, HEADER_SIZE, TABLE};

/// The exit status, which is also that of our own hosts.
const FAILED: u32 = 3;

// Linux's numbers.
const SYS_WRITE: u32 = 64;
const SYS_EXIT_GROUP: u32 = 94;
const SYS_RT_SIGACTION: u32 = 134;
const SIGTRAP: u32 = 5;
const SA_SIGINFO: u32 = 4;
const STDERR: u32 = 2;

/// Writes the code of one failure, at a place where the frame has this size.
pub fn trap<'a>(program: &mut Program<'a>, Trap { message, site }: Trap<'a>, frame: i64) {
    let (fail, address) = (program.support(Support::Fail), program.symbols.local());
    program.text.jump(SCRATCH, fail);
    program.text.label(address);
    program.text.plain(1, format_args!("ebreak  # {}", message.escape_debug()));
    program.sites.entries.push(Entry { address, message: Some(message), site, frame });
}

/// Writes the routine that every failure calls.
pub fn routine(program: &mut Program) {
    return_if_handled(program);
    if !program.for_size() {
        print_message(program);
    }
    exit(program);
}

/// A host can explain an `ebreak` if it has a handler for `SIGTRAP` that is told the registers. The
/// flags are cleared first, for an emulator that does not answer.
fn return_if_handled(program: &mut Program) {
    program.write(&format!(
        "addi sp, sp, -32
         sd zero, 8(sp)
         li a0, {SIGTRAP}
         li a1, 0
         mv a2, sp
         li a3, 8
         li a7, {SYS_RT_SIGACTION}
         ecall  # rt_sigaction
         ld a0, 8(sp)
         addi sp, sp, 32
         andi a0, a0, {SA_SIGINFO}
         beqz a0, 1f
         jr {SCRATCH}
         1:"
    ));
}

/// Finds the `ebreak` in the table, and writes its message with a line break in place of the final 0.
fn print_message(program: &mut Program) {
    let line_break = b'\n';
    program.write(&format!(
        "lla a1, {TABLE} + {HEADER_SIZE}
         1: ld a0, 0(a1)
         addi a1, a1, {ENTRY_SIZE}
         bne a0, {SCRATCH}, 1b
         ld a1, 8 - {ENTRY_SIZE}(a1)
         mv a2, a1
         1: lbu a0, 0(a2)
         addi a2, a2, 1
         bnez a0, 1b
         li a0, {line_break}
         sb a0, -1(a2)
         sub a2, a2, a1
         li a0, {STDERR}
         li a7, {SYS_WRITE}
         ecall  # write"
    ));
}

/// C's `exit` writes the output that is still buffered. It is weak, since a host may have no C library.
fn exit(program: &mut Program) {
    program.write(&format!(
        ".weak exit
         .pushsection .data
         .p2align 3
         .Lexit: .dword exit
         .popsection
         li a0, {FAILED}
         ld a1, .Lexit
         beqz a1, 1f
         jr a1
         1: li a7, {SYS_EXIT_GROUP}
         ecall  # exit_group"
    ));
}
