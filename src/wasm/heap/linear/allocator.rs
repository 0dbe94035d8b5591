//! A bump allocator over chunks from the host's `minimbt_malloc`. Nothing is ever freed.

use wasm_encoder::Instruction::*;
use wasm_encoder::ValType::I32;

use crate::ir::{ImportData, Signature, Type};
use crate::wasm::builder::{Builder, prototype};
use crate::wasm::code::*;
use crate::wasm::unit::{Global, Helper};

/// A host may grow its memory by only one page for each call.
const CHUNK_BYTES: i32 = 1 << 16;

pub struct Allocator {
    pub malloc: ImportData,
    /// No object lies below this address.
    floor: u32,
    /// The alignment that suits every object of the program.
    widest: u32,
}

impl Allocator {
    pub fn new(floor: u32, widest: u32) -> Allocator {
        let signature = Signature { params: vec![Type::Int], results: vec![Type::Int] };
        Allocator {
            malloc: ImportData { name: "minimbt_malloc".into(), signature, pure: false },
            floor,
            widest,
        }
    }

    /// Takes a multiple of 4 bytes. The `slack` bytes after them are free, and may be written over.
    pub fn allocate(&self, b: &mut Builder, size: Node, alignment: u32, slack: u32) -> Local {
        if !b.unit.compact {
            return self.bump(b, size, alignment, slack);
        }
        let allocate = b.unit.helper(Helper::Allocate, prototype(&[I32], &[I32]), |b, args| {
            let address = self.bump(b, args[0].clone(), self.widest, 0);
            b.emit(get(address));
        });
        b.bind(I32, op(Call(allocate), Effects::ALL, [size]))
    }

    fn bump(&self, b: &mut Builder, size: Node, alignment: u32, slack: u32) -> Local {
        let extra = (alignment - 4 + slack) as i32;
        let needed = size.as_int().map_or_else(|| size.clone().plus(extra), |size| int(size + extra));
        if b.unit.compact {
            self.refill(b, needed);
        } else {
            let is_full = lacks(b, needed.clone());
            let refill = b
                .unit
                .helper(Helper::Refill, prototype(&[I32], &[]), |b, args| self.refill(b, args[0].clone()));
            b.when(is_full, |b| b.emit(op(Call(refill), Effects::ALL, [needed])));
        }
        let top = top(b);
        let address = b.bind(
            I32,
            if alignment == 8 { get_global(top).plus(4).then(I32And, int(-8)) } else { get_global(top) },
        );
        b.emit(set_global(top, get(address).then(I32Add, size)));
        address
    }

    /// Takes chunks until there is room. Chunks that touch are joined, which is how large objects fit.
    fn refill(&self, b: &mut Builder, needed: Node) {
        let (top, limit) = (top(b), limit(b));
        let malloc = b.unit.imports.len() as u32 - 1;
        let is_full = lacks(b, needed);
        b.repeat(|b, again| {
            b.when(is_full, |b| {
                grow_ahead(b);
                let chunk = b.bind(I32, op(Call(malloc), Effects::ALL, [int(CHUNK_BYTES)]));
                b.emit(Instr::BrIf(again).on([get(chunk).then(I32LtU, int(self.floor as i32))]));
                b.when(get(chunk).then(I32Ne, get_global(limit)), |b| {
                    b.emit(set_global(top, get(chunk).plus(3).then(I32And, int(-4))));
                });
                b.emit(set_global(limit, get(chunk).plus(CHUNK_BYTES)));
                b.emit(Instr::Br(again).on([]));
            });
        });
    }
}

/// V8 collects garbage whenever a large memory grows, so do not leave the host to add a page at a
/// time: grow by half, or by as much as the maximum allows. Pages cost nothing until they are used.
fn grow_ahead(b: &mut Builder) {
    b.unit.uses_memory = true;
    let pages = b.bind(I32, op(MemorySize(0), Effects::READS, []));
    let used = get_global(limit(b)).then(I32ShrU, int(CHUNK_BYTES.ilog2() as i32));
    b.when(get(pages).then(I32LeU, used), |b| {
        b.repeat(|b, again| {
            b.emit(set(pages, get(pages).then(I32ShrU, int(1))));
            b.emit(Instr::BrIf(again).on([op(MemoryGrow(0), Effects::ALL, [get(pages)]).equals(-1)]));
        });
    });
}

/// A difference cannot overflow, even at the very end of a 4 GiB memory.
fn lacks(b: &mut Builder, needed: Node) -> Node {
    get_global(limit(b)).then(I32Sub, get_global(top(b))).then(I32LtU, needed)
}

fn top(b: &mut Builder) -> u32 {
    b.unit.global(Global::HeapTop, I32, |_| int(0))
}

fn limit(b: &mut Builder) -> u32 {
    b.unit.global(Global::HeapLimit, I32, |_| int(0))
}
