//! Loads and stores.

use wasm_encoder::{Instruction, MemArg, ValType};

use crate::wasm::builder::Builder;
use crate::wasm::code::{Effects, Node, op};

/// An address, as a computed base and a constant that the instruction adds.
#[derive(Clone)]
pub struct Place {
    pub base: Node,
    pub offset: u32,
    /// 1 for a packed Int, 4 for an Int or a reference, and 8 for a Double.
    pub bytes: u32,
}

impl Place {
    pub fn word(base: Node, offset: u32) -> Place {
        Place { base, offset, bytes: 4 }
    }

    pub fn load(self, b: &mut Builder, effects: Effects) -> Node {
        let instruction = match self.bytes {
            1 => Instruction::I32Load8U,
            4 => Instruction::I32Load,
            _ => Instruction::F64Load,
        };
        op(instruction(self.immediate(b)), effects, [self.base])
    }

    pub fn store(self, b: &mut Builder, value: Node) -> Node {
        let instruction = match self.bytes {
            1 => Instruction::I32Store8,
            4 => Instruction::I32Store,
            _ => Instruction::F64Store,
        };
        op(instruction(self.immediate(b)), Effects::WRITES, [self.base, value])
    }

    pub fn write(self, b: &mut Builder, value: Node) {
        let store = self.store(b, value);
        b.emit(store);
    }

    pub fn immediate(&self, b: &mut Builder) -> MemArg {
        b.unit.uses_memory = true;
        MemArg { offset: self.offset.into(), align: self.bytes.ilog2(), memory_index: 0 }
    }
}

pub fn type_of_size(bytes: u32) -> ValType {
    if bytes == 8 { ValType::F64 } else { ValType::I32 }
}
