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
mod registers;
mod routines;
mod saves;
mod select;
mod sink;
mod sites;
mod support;

use std::collections::BTreeMap;
use std::fmt;

use regalloc2::PRegSet;
use rustc_hash::FxHashMap;

use self::assembly::{Symbol, Symbols, Text};
use self::data::Data;
use self::machine::{Callee, Inst};
use self::registers::{ALLOCATABLE, C_CLOBBERS, SUPPORT_CLOBBERS};
use self::routines::{Routine, Routines};
use self::sites::Sites;
use self::support::Support;
use crate::ir::layout::{Layout, Record};
use crate::ir::{Module, Shape};
use crate::{Level, Options};

pub fn emit(module: &Module, options: &Options) -> String {
    let mut program = Program::new(module, options);
    for routine in program.routines.callees_first() {
        program.compile(routine);
    }
    support::emit(&mut program);
    program.to_string()
}

/// The output so far, and what is known about it.
struct Program<'a> {
    module: &'a Module,
    options: &'a Options,
    layout: Layout<'a>,
    records: FxHashMap<(Shape, u32), Record>,
    symbols: Symbols,
    routines: Routines,
    /// The support routines that the code uses.
    support: BTreeMap<Support, Symbol>,
    /// What each finished routine overwrites, its callees included.
    clobbers: FxHashMap<Symbol, PRegSet>,
    /// Every register that any instruction writes.
    written: PRegSet,
    /// For each jump table, the successor that each entry leads to.
    tables: FxHashMap<Symbol, Vec<usize>>,
    text: Text,
    data: Data<'a>,
    sites: Sites<'a>,
}

impl<'a> Program<'a> {
    fn new(module: &'a Module, options: &'a Options) -> Self {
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

    fn compile(&mut self, routine: Routine) {
        let mut code = select::select(self, routine);
        sink::below_branches(&mut code);
        saves::insert(&mut code, |callee| self.clobbers(callee));
        allocate::allocate(&mut code, |callee| self.clobbers(callee));
        frame::place(&mut code);
        jumps::thread(&mut code);
        if self.for_speed() {
            jumps::rotate_loops(&mut code);
        }

        let (symbol, written) = (self.routines.symbol(routine), code.written());
        let callees = code.insts().filter_map(Inst::callee);
        self.clobbers.insert(symbol, callees.fold(written, |all, callee| all | self.clobbers(callee)));
        self.written.union_from(written);
        emit::function(self, symbol, &code);
    }

    /// A routine that is not finished yet is part of a cycle, and may overwrite anything.
    fn clobbers(&self, callee: Callee) -> PRegSet {
        match callee {
            Callee::Own(symbol) => self.clobbers.get(&symbol).copied().unwrap_or(ALLOCATABLE),
            Callee::Closure => ALLOCATABLE,
            Callee::Import(_) => C_CLOBBERS,
        }
    }

    fn clobbers_all(&self, callee: Callee) -> bool {
        self.clobbers(callee) == ALLOCATABLE
    }

    fn support(&mut self, routine: Support) -> Symbol {
        let symbol = *self.support.entry(routine).or_insert_with(|| self.symbols.named(routine.name()));
        self.clobbers.insert(symbol, SUPPORT_CLOBBERS);
        symbol
    }

    /// Writes lines of at most two machine instructions each.
    fn write(&mut self, lines: &str) {
        for line in lines.lines() {
            self.text.plain(2, format_args!("{}", line.trim()));
        }
    }

    fn record(&mut self, shape: Shape, variant: u32) -> &Record {
        self.records.entry((shape, variant)).or_insert_with(|| self.layout.variant(shape, variant))
    }

    fn for_size(&self) -> bool {
        self.options.level == Level::Os
    }

    fn for_speed(&self) -> bool {
        self.options.level == Level::O2
    }

    /// A position takes an `ebreak` of its own for each check.
    fn has_positions(&self) -> bool {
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
