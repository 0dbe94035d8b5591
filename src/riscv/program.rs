//! What the routines of one program share while they are compiled.

use std::collections::BTreeMap;
use std::fmt;

use regalloc2::PRegSet;
use rustc_hash::FxHashMap;

use super::assembly::{Symbol, Symbols, Text};
use super::data::Data;
use super::machine::Callee;
use super::registers::{ALLOCATABLE, C_CLOBBERS, SUPPORT_CLOBBERS};
use super::routines::{Routines, Support};
use super::sites::Sites;
use crate::ir::layout::{Layout, Record};
use crate::ir::{Module, Shape};
use crate::options::{Level, Options};

/// The output so far, and what is known about it.
pub struct Program<'a> {
    pub module: &'a Module,
    options: &'a Options,
    pub layout: Layout<'a>,
    records: FxHashMap<(Shape, u32), Record>,
    pub symbols: Symbols,
    pub routines: Routines,
    /// The support routines that the code uses.
    pub support: BTreeMap<Support, Symbol>,
    /// What each finished routine overwrites, its callees included.
    pub clobbers: FxHashMap<Symbol, PRegSet>,
    /// Every register that any instruction writes.
    pub written: PRegSet,
    /// For each jump table, the successor that each entry leads to.
    pub tables: FxHashMap<Symbol, Vec<usize>>,
    pub text: Text,
    pub data: Data<'a>,
    pub sites: Sites<'a>,
}

impl<'a> Program<'a> {
    pub fn new(module: &'a Module, options: &'a Options) -> Self {
        let (layout, mut symbols) = (Layout::new(module, 8), Symbols::default());
        Program {
            module,
            options,
            layout,
            records: FxHashMap::default(),
            routines: Routines::find(module, &mut symbols),
            symbols,
            support: BTreeMap::new(),
            clobbers: FxHashMap::default(),
            written: PRegSet::empty(),
            tables: FxHashMap::default(),
            text: Text::default(),
            data: Data::new(module, layout),
            sites: Sites::new(module),
        }
    }

    /// A routine that is not finished yet is part of a cycle, and may overwrite anything.
    pub fn clobbers(&self, callee: Callee) -> PRegSet {
        match callee {
            Callee::Own(symbol) => self.clobbers.get(&symbol).copied().unwrap_or(ALLOCATABLE),
            Callee::Closure => ALLOCATABLE,
            Callee::Import(_) => C_CLOBBERS,
        }
    }

    pub fn clobbers_all(&self, callee: Callee) -> bool {
        self.clobbers(callee) == ALLOCATABLE
    }

    pub fn support(&mut self, routine: Support) -> Symbol {
        let symbol = *self.support.entry(routine).or_insert_with(|| self.symbols.named(routine.name()));
        self.clobbers.insert(symbol, SUPPORT_CLOBBERS);
        symbol
    }

    /// Writes lines of at most two machine instructions each.
    pub fn write(&mut self, lines: &str) {
        for line in lines.lines() {
            self.text.plain(2, format_args!("{}", line.trim()));
        }
    }

    pub fn record(&mut self, shape: Shape, variant: u32) -> &Record {
        self.records.entry((shape, variant)).or_insert_with(|| self.layout.variant(shape, variant))
    }

    pub fn for_size(&self) -> bool {
        self.options.level == Level::Os
    }

    pub fn for_speed(&self) -> bool {
        self.options.level == Level::O2
    }

    /// A position takes an `ebreak` of its own for each check.
    pub fn has_positions(&self) -> bool {
        !self.options.strip && !self.for_size()
    }
}

impl fmt::Display for Program<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "\t.option norelax\n\t.text\n\t.p2align 1\n\t.global minimbt_main")?;
        self.text.print(&self.symbols, out)?;
        writeln!(out, "\n\t.data\n\t.p2align 3")?;
        self.data.print(&self.symbols, out)?;
        self.sites.print(&self.symbols, out)?;
        writeln!(out, "\n\t.section .note.GNU-stack, \"\", @progbits")
    }
}
