//! From a function's final instructions to its bytes.

use cranelift_entity::SecondaryMap;
use wasm_encoder::{BlockType, Function, Instruction, ValType};

use super::code::{Instr, Label, Step, double};
use super::marks::{Mark, Marker};
use super::unit::{Global, Unit};
use super::{failure, limits};
use crate::ir::TooLarge;

/// A function in its final instructions.
pub struct Refined {
    pub name: String,
    pub ty: u32,
    /// Those that follow the parameters.
    pub locals: Vec<ValType>,
    pub steps: Vec<Step>,
}

#[derive(Default)]
pub struct Encoded {
    pub name: String,
    pub ty: u32,
    pub body: Vec<u8>,
    pub marks: Vec<Mark>,
}

impl Encoded {
    pub fn check_size(&self) -> Result<(), TooLarge> {
        let (name, most) = (&self.name, limits::FUNCTION_BYTES);
        if self.body.len() <= most {
            return Ok(());
        }
        let site =
            self.marks.iter().rev().filter(|mark| mark.offset as usize <= most).find_map(|mark| mark.site);
        Err(TooLarge {
            message: format!("`{name}` is too long for WebAssembly: its code passes {most} bytes here"),
            site,
        })
    }
}

/// Functions must be encoded in the module's order, which is that of their failures' numbers.
pub fn encode(unit: &mut Unit, Refined { name, ty, locals, steps }: Refined) -> Encoded {
    let mut function = Function::new_with_locals_types(locals);
    let mut marker = Marker::default();
    // The number of constructs that are open, and that were open just inside each label.
    let (mut depth, mut depths) = (0, SecondaryMap::<Label, u32>::new());
    for step in steps {
        if let Instr::Fail(_) = step.instr {
            failure::record(unit, &mut function);
        }
        marker.note(&step, function.byte_len() as u32);
        let instr = step.instr;
        match instr {
            Instr::Block(label, _) | Instr::Loop(label, _) => {
                depth += 1;
                depths[label] = depth;
            }
            Instr::If(_) => depth += 1,
            Instr::End => depth -= 1,
            _ => {}
        }
        let distance = |label: Label| depth - depths[label];
        let block_type = |result: Option<ValType>| result.map_or(BlockType::Empty, BlockType::Result);
        let instruction = match instr {
            Instr::Op(Instruction::F64Const(number), _) if unit.compact => {
                short_double(unit, &mut function, number.into())
            }
            Instr::Op(instruction, _) | Instr::Leave(instruction) => instruction,
            Instr::Get(local) => Instruction::LocalGet(local.as_u32()),
            Instr::Set(local) => Instruction::LocalSet(local.as_u32()),
            Instr::Tee(local) => Instruction::LocalTee(local.as_u32()),
            Instr::Block(_, result) => Instruction::Block(block_type(result)),
            Instr::Loop(_, result) => Instruction::Loop(block_type(result)),
            Instr::If(result) => Instruction::If(block_type(result)),
            Instr::Else => Instruction::Else,
            Instr::End => Instruction::End,
            Instr::Br(label) => Instruction::Br(distance(label)),
            Instr::BrIf(label) => Instruction::BrIf(distance(label)),
            Instr::BrTable(labels) => {
                let (default, table) = labels.split_last().expect("a table has a default");
                Instruction::BrTable(table.iter().copied().map(distance).collect(), distance(*default))
            }
            Instr::Fail(_) => Instruction::Unreachable,
            Instr::Assign(_) | Instr::Copy(_) => unreachable!("locals are allocated before encoding"),
        };
        function.instruction(&instruction);
    }
    function.instruction(&Instruction::End);

    Encoded { name, ty, body: function.into_raw_body(), marks: marker.marks }
}

/// Writes the start of the shortest code for a double, and gives its last instruction.
fn short_double(unit: &mut Unit, function: &mut Function, number: f64) -> Instruction<'static> {
    /// A global takes this many bytes to define, and two to read.
    const GLOBAL_BYTES: usize = 13;
    let bits = number.to_bits();
    let (bytes, narrow) = if f64::from(number as i32).to_bits() == bits && number.abs() < f64::from(1 << 20) {
        let bytes = 3 + usize::from(number.abs() >= 64.0) + usize::from(number.abs() >= 8192.0);
        (bytes, Some((Instruction::I32Const(number as i32), Instruction::F64ConvertI32S)))
    } else if f64::from(number as f32).to_bits() == bits && !number.is_nan() {
        (6, Some((Instruction::F32Const((number as f32).into()), Instruction::F64PromoteF32)))
    } else {
        (9, None)
    };
    if unit.census.doubles.get(&bits).is_some_and(|uses| uses * (bytes - 2) > GLOBAL_BYTES) {
        return Instruction::GlobalGet(unit.global(Global::Double(bits), ValType::F64, |_| double(number)));
    }
    let Some((constant, widen)) = narrow else { return Instruction::F64Const(number.into()) };
    function.instruction(&constant);
    widen
}
