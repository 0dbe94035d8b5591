//! Arithmetic, comparisons and conversions.

use wasm_encoder::Instruction::{self, *};
use wasm_encoder::ValType;

use crate::ir::{Binary, Unary};
use crate::wasm::builder::{Builder, prototype};
use crate::wasm::code::*;
use crate::wasm::unit::Helper;

pub fn unary(b: &mut Builder, unary: Unary, operand: Node) -> Node {
    let instruction = match unary {
        Unary::FNeg => F64Neg,
        Unary::FAbs => F64Abs,
        Unary::FSqrt => F64Sqrt,
        Unary::FFloor => F64Floor,
        Unary::IntToDouble => F64ConvertI32S,
        Unary::DoubleToInt if b.unit.compact => {
            let prototype = prototype(&[ValType::F64], &[ValType::I32]);
            Call(b.unit.helper(Helper::DoubleToInt, prototype, |b, args| b.emit(truncate(args[0].clone()))))
        }
        Unary::DoubleToInt => return truncate(operand),
    };
    pure(instruction, [operand])
}

/// Adding a half centres the range of Int on 0, and is exact near both of its ends.
fn truncate(number: Node) -> Node {
    let distance = pure(F64Abs, [number.clone().then(F64Add, double(0.5))]);
    let fits = distance.then(F64Le, double(f64::from(i32::MAX) + 0.5));
    if_else(Some(ValType::I32), fits, vec![pure(I32TruncF64S, [number])], vec![int(0)])
}

pub fn binary(binary: Binary, left: Node, right: Node) -> Node {
    let (instruction, mirrored) = instructions(binary);
    // With the earlier value first, both can stay on the stack. Constants go last.
    let age = |node: &Node| (node.as_local().is_none(), node.as_local());
    let (instruction, left, right) = match mirrored {
        Some(mirrored) if age(&right) < age(&left) => (mirrored, right, left),
        _ => (instruction, left, right),
    };
    match (binary, right.as_int()) {
        (Binary::Eq, Some(number)) => left.equals(number),
        (Binary::Div | Binary::Rem, None | Some(0 | -1)) => op(instruction, Effects::STOPS, [left, right]),
        _ => left.then(instruction, right),
    }
}

/// The instruction, and the one that does the same with its operands swapped.
fn instructions(binary: Binary) -> (Instruction<'static>, Option<Instruction<'static>>) {
    let instruction = match binary {
        Binary::Lt => return (I32LtS, Some(I32GtS)),
        Binary::Le => return (I32LeS, Some(I32GeS)),
        Binary::LtU => return (I32LtU, Some(I32GtU)),
        Binary::LeU => return (I32LeU, Some(I32GeU)),
        Binary::FLt => return (F64Lt, Some(F64Gt)),
        Binary::FLe => return (F64Le, Some(F64Ge)),
        Binary::Add => I32Add,
        Binary::Sub => I32Sub,
        Binary::Mul => I32Mul,
        Binary::Div => I32DivS,
        Binary::Rem => I32RemS,
        Binary::And => I32And,
        Binary::Or => I32Or,
        Binary::Shl => I32Shl,
        Binary::Shr => I32ShrS,
        Binary::Eq => I32Eq,
        Binary::Ne => I32Ne,
        Binary::FAdd => F64Add,
        Binary::FSub => F64Sub,
        Binary::FMul => F64Mul,
        Binary::FDiv => F64Div,
        Binary::FEq => F64Eq,
        Binary::FNe => F64Ne,
    };
    (instruction.clone(), binary.commutes().then_some(instruction))
}
