//! Arrays in linear memory: a length, then the elements.

use wasm_encoder::Instruction::*;
use wasm_encoder::ValType::{I32, I64};

use super::allocator::Allocator;
use super::memory::{Place, type_of_size};
use crate::ir::Check;
use crate::ir::layout::Elements;
use crate::wasm::builder::{Builder, prototype};
use crate::wasm::code::*;
use crate::wasm::unit::Helper;

/// The largest constant that moves from an index into an instruction's offset. No object lies below
/// this address, so the rest of the sum cannot be negative.
pub const MAX_FOLDED_OFFSET: u32 = 1 << 12;

/// Sizes up to this leave room to add a header and padding without overflow.
const MAX_BYTES: u32 = u32::MAX - 0xffff;

/// The bytes that each turn of the filling loop writes.
const FILL_BYTES: u32 = 32;

pub fn length(b: &mut Builder, array: Node) -> Node {
    Place::word(array, 0).load(b, Effects::NONE)
}

pub fn element(b: &Builder, &Elements { offset, stride }: &Elements, array: Node, index: Node) -> Place {
    let past =
        |elements: i32| u32::try_from(i64::from(offset) + i64::from(elements) * i64::from(stride)).ok();
    if let Some(offset) = index.as_int().and_then(past) {
        return Place { base: array, offset, bytes: stride };
    }
    let sum = index.as_local().and_then(|index| b.sums.get(&index));
    let folded = sum.and_then(|&(rest, constant)| Some((get(rest), past(constant)?)));
    let (index, offset) =
        folded.filter(|&(_, offset)| offset <= MAX_FOLDED_OFFSET).unwrap_or((index, offset));
    Place { base: array.then(I32Add, scale(index, stride)), offset, bytes: stride }
}

/// Reads an element through a helper that checks the index.
pub fn checked_load(b: &mut Builder, elements: &Elements, array: Node, index: Node) -> Node {
    let result = [type_of_size(elements.stride)];
    let helper = b.unit.helper(Helper::Load(elements.stride), prototype(&[I32, I32], &result), |b, args| {
        let value = checked_element(b, elements, &args).load(b, Effects::READS);
        b.emit(value);
    });
    op(Call(helper), Effects::READS | Effects::STOPS, [array, index])
}

pub fn checked_store(b: &mut Builder, elements: &Elements, array: Node, index: Node, value: Node) -> Node {
    let params = [I32, I32, type_of_size(elements.stride)];
    let helper = b.unit.helper(Helper::Store(elements.stride), prototype(&params, &[]), |b, args| {
        checked_element(b, elements, &args).write(b, args[2].clone());
    });
    op(Call(helper), Effects::WRITES | Effects::STOPS, [array, index, value])
}

fn checked_element(b: &mut Builder, elements: &Elements, args: &[Node]) -> Place {
    let (array, index) = (args[0].clone(), args[1].clone());
    let is_outside = index.clone().then(I32GeU, length(b, array.clone()));
    b.fail_when(is_outside, Check::Index.message());
    element(b, elements, array, index)
}

pub fn new(b: &mut Builder, allocator: &Allocator, elements: &Elements, length: Node, value: Node) -> Node {
    let &Elements { offset, stride } = elements;
    let params = [I32, type_of_size(stride)];
    let helper = b.unit.helper(Helper::NewArray(stride), prototype(&params, &[I32]), |b, args| {
        let (length, value) = (args[0].clone(), args[1].clone());
        let size = if stride == 1 {
            length.clone().plus(offset as i32 + 3).then(I32And, int(-4))
        } else {
            b.fail_when(length.clone().then(I32GtU, int((MAX_BYTES / stride) as i32)), "out of memory");
            scale(length.clone(), stride).plus(offset as i32)
        };
        let size = b.bind(I32, size);
        let array = allocator.allocate(b, get(size), stride.max(4), 2 * FILL_BYTES);
        Place::word(get(array), 0).write(b, length.clone());
        match b.unit.compact {
            true => fill_each(b, elements, array, length, value),
            false => fill_fast(b, elements, array, size, value),
        }
        b.emit(get(array));
    });
    op(Call(helper), Effects::ALL, [length, value])
}

fn fill_each(b: &mut Builder, elements: &Elements, array: Local, length: Node, value: Node) {
    let index = b.bind(I32, length);
    b.repeat(|b, again| {
        b.when(get(index), |b| {
            b.emit(set(index, get(index).plus(-1)));
            element(b, elements, get(array), get(index)).write(b, value);
            b.emit(Instr::Br(again).on([]));
        });
    });
}

/// Writes eight bytes at a time, and runs over the end into the allocator's slack.
fn fill_fast(b: &mut Builder, elements: &Elements, array: Local, size: Local, value: Node) {
    let repeated = |value, ones| pure(I64ExtendI32U, [value]).then(I64Mul, pure(I64Const(ones), []));
    let pattern = match elements.stride {
        1 => repeated(value, 0x0101_0101_0101_0101),
        4 => repeated(value, 0x0000_0001_0000_0001),
        _ => pure(I64ReinterpretF64, [value]),
    };
    let pattern = b.bind(I64, pattern);
    let end = b.bind(I32, get(array).then(I32Add, get(size)));
    let cursor = b.bind(I32, get(array).plus(elements.offset as i32));
    b.repeat(|b, again| {
        for offset in (0..FILL_BYTES).step_by(8) {
            let immediate = Place::word(get(cursor), offset).immediate(b);
            b.emit(op(I64Store(immediate), Effects::WRITES, [get(cursor), get(pattern)]));
        }
        b.emit(set(cursor, get(cursor).plus(FILL_BYTES as i32)));
        b.emit(Instr::BrIf(again).on([get(cursor).then(I32LtU, get(end))]));
    });
}

fn scale(index: Node, stride: u32) -> Node {
    if stride == 1 { index } else { index.then(I32Shl, int(stride.ilog2() as i32)) }
}
