//! The data section: objects that exist from the start, jump tables, and the pool.
//!
//! The pool holds globals and constants, eight bytes each. A register points into it, so one
//! instruction reaches any of the first 512.

use std::fmt;

use rustc_hash::FxHashMap;

use super::assembly::{Symbol, Symbols};
use super::machine::Width;
use crate::ir::layout::Layout;
use crate::ir::{Global, Module, Operand};

/// The address that the pool's register holds.
pub const POOL_BASE: &str = ".Lpool + 2048";
const FIRST_OFFSET: i64 = -2048;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Global(Global),
    Double(u64),
    Long(i64),
    /// The tag that stands for a variant with no fields.
    Variant(u32),
    /// A closure with no captures.
    Closure(Symbol),
    /// One of the arguments or results for which there is no register.
    Argument(usize),
}

#[derive(Clone, Copy)]
pub enum Datum {
    Number(i64),
    Double(u64),
    Address(Symbol),
    /// The address at this offset from the pool's register.
    Pool(i64),
}

struct Object {
    symbol: Symbol,
    size: u32,
    parts: Vec<(u32, Width, Datum)>,
}

pub struct Data<'a> {
    module: &'a Module,
    layout: Layout<'a>,
    offsets: FxHashMap<Slot, i64>,
    pool: Vec<(Slot, Datum)>,
    objects: Vec<Object>,
}

impl<'a> Data<'a> {
    pub fn new(module: &'a Module, layout: Layout<'a>) -> Self {
        Data { module, layout, offsets: FxHashMap::default(), pool: Vec::new(), objects: Vec::new() }
    }

    pub fn has_pool(&self) -> bool {
        !self.pool.is_empty()
    }

    /// The slot's offset from the pool's register.
    pub fn slot(&mut self, slot: Slot) -> i64 {
        if let Some(&offset) = self.offsets.get(&slot) {
            return offset;
        }
        let content = match slot {
            Slot::Global(global) => self.datum(self.module.globals[global].initial),
            Slot::Double(bits) => Datum::Double(bits),
            Slot::Long(number) => Datum::Number(number),
            Slot::Variant(index) => Datum::Number(index.into()),
            Slot::Closure(code) => Datum::Address(code),
            Slot::Argument(_) => Datum::Number(0),
        };
        let offset = FIRST_OFFSET + 8 * self.pool.len() as i64;
        self.pool.push((slot, content));
        self.offsets.insert(slot, offset);
        offset
    }

    pub fn datum(&mut self, constant: Operand) -> Datum {
        match constant {
            Operand::Int(number) => Datum::Number(number.into()),
            Operand::Double(bits) => Datum::Double(bits),
            Operand::Variant(shape, index) if self.layout.has_tag(shape) => {
                Datum::Pool(self.slot(Slot::Variant(index)))
            }
            Operand::Variant(_, index) => Datum::Number(index.into()),
            Operand::Null(_) => Datum::Number(0),
            Operand::Value(value) => unreachable!("{value} is not a constant"),
        }
    }

    /// Adds an object with these parts at these offsets, and zeros between them.
    pub fn object(&mut self, symbol: Symbol, size: u32, mut parts: Vec<(u32, Width, Datum)>) {
        parts.sort_by_key(|&(offset, ..)| offset);
        self.objects.push(Object { symbol, size, parts });
    }

    pub fn table(&mut self, symbol: Symbol, targets: impl Iterator<Item = Symbol>) {
        let entry = |(index, target)| (8 * index, Width::Double, Datum::Address(target));
        let parts: Vec<_> = (0u32..).zip(targets).map(entry).collect();
        self.object(symbol, 8 * parts.len() as u32, parts);
    }

    pub fn print(&self, symbols: &Symbols, out: &mut fmt::Formatter) -> fmt::Result {
        if self.has_pool() {
            writeln!(out, ".Lpool:")?;
        }
        for &(slot, content) in &self.pool {
            write!(out, "\t.dword {}", content.text(symbols))?;
            match slot {
                Slot::Global(global) => {
                    writeln!(out, "  # {}", self.module.globals[global].name.escape_debug())?
                }
                _ => writeln!(out)?,
            }
        }
        for Object { symbol, size, parts } in &self.objects {
            writeln!(out, "{}:", symbols.name(*symbol))?;
            let mut end = 0;
            for &(offset, width, content) in parts {
                pad(out, offset - end)?;
                let directive = match width {
                    Width::Byte => ".byte",
                    Width::Word => ".word",
                    Width::Double => ".dword",
                };
                writeln!(out, "\t{directive} {}", content.text(symbols))?;
                end = offset + width as u32;
            }
            pad(out, size - end)?;
        }
        Ok(())
    }
}

fn pad(out: &mut fmt::Formatter, bytes: u32) -> fmt::Result {
    if bytes == 0 { Ok(()) } else { writeln!(out, "\t.zero {bytes}") }
}

impl Datum {
    fn text(self, symbols: &Symbols) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Datum::Number(number) => write!(f, "{number}"),
            Datum::Double(bits) => write!(f, "{bits:#018x}  # {:?}", f64::from_bits(bits)),
            Datum::Address(symbol) => write!(f, "{}", symbols.name(symbol)),
            Datum::Pool(offset) => write!(f, ".Lpool + {}", offset - FIRST_OFFSET),
        })
    }
}
