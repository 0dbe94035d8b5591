//! Writes a function's allocated code as assembly, with its rare paths out of line.

use super::assembly::Symbol;
use super::machine::{Block, Callee, Code, Condition, Inst, Kind, Pure, Trap, is_short};
use super::program::Program;
use super::registers::{FIRST_ARGUMENT, HEAP, HEAP_LIMIT, RETURN_ADDRESS, Reg, SCRATCH, STACK, ZERO};
use super::routines::Support;
use super::sites::Entry;
use super::{failure, frame};

/// Rare paths wait for at most about this many lines, so that a plain branch can reach them.
const PATIENCE: usize = 400;

pub fn function<'a>(program: &mut Program<'a>, symbol: Symbol, code: &Code<'a>) {
    program.text.label(symbol);
    let labels = code.blocks.iter().map(|_| program.symbols.local()).collect();
    let mut emitter = Emitter {
        program,
        labels,
        frame_size: frame::size(code),
        framed: false,
        rare: Vec::new(),
        rare_since: 0,
        epilogue: None,
    };
    let predecessors = code.predecessors();
    for (index, block) in code.blocks.iter().enumerate() {
        let by_table = |from: usize| matches!(code.blocks[from].exit.kind, Kind::JumpTable(_));
        let twice = predecessors[index].len() > 1;
        if twice || predecessors[index].iter().any(|from| from.index() + 1 != index || by_table(from.index()))
        {
            emitter.program.text.label(emitter.labels[index]);
        }
        emitter.block(block, index + 1);
    }
    emitter.rare_paths();
}

struct Emitter<'a, 'p> {
    program: &'p mut Program<'a>,
    labels: Vec<Symbol>,
    frame_size: i64,
    framed: bool,
    /// The rare paths that are yet to be written, and the line that first needed one.
    rare: Vec<(Symbol, Rare<'a>)>,
    rare_since: usize,
    /// Code that leaves the frame and returns, for later returns to share.
    epilogue: Option<Symbol>,
}

#[derive(Clone, Copy, PartialEq)]
enum Rare<'a> {
    Trap { trap: Trap<'a>, frame: i64 },
    Refill { resume: Symbol },
}

/// Writes a line that is one machine instruction.
macro_rules! put {
    ($emitter:expr, $($format:tt)*) => {
        $emitter.program.text.plain(1, format_args!($($format)*))
    };
}

impl<'a> Emitter<'a, '_> {
    fn block(&mut self, block: &Block<'a>, next: usize) {
        self.framed = block.framed;
        for inst in &block.insts {
            self.instruction(inst);
            self.relieve(true);
        }
        let target = |index: usize| block.successors[index].index();
        let last = match block.exit.kind {
            Kind::Jump => target(0),
            Kind::Branch(condition) => {
                // If neither side comes next, the way back into a loop gets the branch.
                let (condition, taken, other) = match target(0) == next || target(1) < next {
                    true => (condition.negated(), target(1), target(0)),
                    false => (condition, target(0), target(1)),
                };
                self.program.text.branch(
                    condition,
                    [block.exit.uses[0], block.exit.uses[1]],
                    self.labels[taken],
                );
                other
            }
            Kind::JumpTable(table) => {
                let entries = self.program.tables[&table].iter();
                self.program.data.table(table, entries.map(|&entry| self.labels[target(entry)]));
                put!(self, "jr {}", block.exit.uses[0]);
                return self.relieve(false);
            }
            _ => {
                self.instruction(&block.exit);
                return self.relieve(false);
            }
        };
        if last != next {
            self.program.text.jump(ZERO, self.labels[last]);
            self.relieve(false);
        }
    }

    fn instruction(&mut self, Inst { kind, defs, uses }: &Inst<'a>) {
        match *kind {
            Kind::Pure(op) => self.pure(op, defs[0], uses),
            Kind::Load(width, offset) => self.access(width.load(defs[0]), defs[0], uses[0], offset),
            Kind::Store(width, offset) => self.access(width.store(uses[0]), uses[0], uses[1], offset),
            Kind::Enter => {
                self.add(STACK, STACK, -self.frame_size);
                self.access("sd", RETURN_ADDRESS, STACK, self.frame_size - 8);
                self.framed = true;
            }
            Kind::Allocate(size) => self.allocate(defs[0], size),
            Kind::Call(callee, site) => {
                self.transfer(callee, RETURN_ADDRESS);
                if self.program.has_positions() {
                    let address = self.program.symbols.local();
                    self.program.text.label(address);
                    self.program.sites.entries.push(Entry {
                        address,
                        message: None,
                        site,
                        frame: self.frame_size,
                    });
                }
            }
            Kind::TrapIf(condition, trap) => {
                let target = self.defer(self.trap(trap));
                self.program.text.branch(condition, [uses[0], uses[1]], target);
            }
            Kind::Trap(trap) => {
                let label = self.program.symbols.local();
                self.rare_path(label, self.trap(trap));
            }
            Kind::Return => self.return_(),
            Kind::TailCall(callee) => {
                self.leave_frame();
                self.transfer(callee, ZERO);
            }
            Kind::Unreachable => put!(self, "unimp"),
            Kind::Params | Kind::Jump | Kind::Branch(_) | Kind::JumpTable(_) => {}
        }
    }

    fn pure(&mut self, op: Pure, to: Reg, uses: &[Reg]) {
        let operands = std::fmt::from_fn(|f| uses.iter().try_for_each(|reg| write!(f, ", {reg}")));
        match op {
            Pure::Plain(mnemonic) => put!(self, "{mnemonic} {to}{operands}"),
            Pure::Immediate("li", number) => self.load_number(to, number),
            Pure::Immediate("addi", number) => self.add(to, uses[0], number),
            Pure::Immediate(mnemonic, number) => put!(self, "{mnemonic} {to}{operands}, {number}"),
            Pure::Truncating(mnemonic) => put!(self, "{mnemonic} {to}{operands}, rtz"),
            Pure::Address(symbol) => {
                self.program.text.plain(2, format_args!("lla {to}, {}", self.program.symbols.name(symbol)));
            }
            Pure::Constant(offset) => {
                self.access(if to.is_float() { "fld" } else { "ld" }, to, uses[0], offset)
            }
        }
    }

    fn load_number(&mut self, to: Reg, number: i64) {
        self.program.text.plain(if is_short(number) { 1 } else { 2 }, format_args!("li {to}, {number}"));
    }

    fn add(&mut self, to: Reg, from: Reg, number: i64) {
        if is_short(number) {
            return put!(self, "addi {to}, {from}, {number}");
        }
        self.load_number(SCRATCH, number);
        put!(self, "add {to}, {from}, {SCRATCH}");
    }

    fn access(&mut self, mnemonic: &str, value: Reg, base: Reg, offset: i64) {
        if is_short(offset) {
            return put!(self, "{mnemonic} {value}, {offset}({base})");
        }
        let low = offset << 52 >> 52;
        self.add(SCRATCH, base, offset - low);
        put!(self, "{mnemonic} {value}, {low}({SCRATCH})");
    }

    fn allocate(&mut self, to: Reg, size: u32) {
        self.add(HEAP, HEAP, -i64::from(size));
        if self.program.for_size() {
            let refill = self.program.support(Support::Refill);
            self.program.text.jump(SCRATCH, refill);
        } else {
            let resume = self.program.symbols.local();
            let refill = self.defer(Rare::Refill { resume });
            self.program.text.branch(Condition::Lt, [HEAP, HEAP_LIMIT], refill);
            self.program.text.label(resume);
        }
        put!(self, "mv {to}, {HEAP}");
    }

    /// A call, or with `zero` as the link a tail call.
    fn transfer(&mut self, callee: Callee, link: Reg) {
        match callee {
            Callee::Own(symbol) => self.program.text.jump(link, symbol),
            Callee::Closure => {
                put!(self, "ld {SCRATCH}, 0({FIRST_ARGUMENT})");
                put!(self, "{} {SCRATCH}", if link == ZERO { "jr" } else { "jalr" });
            }
            Callee::Import(import) => {
                let name = &self.program.module.imports[import].name;
                let quote =
                    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') { "" } else { "\"" };
                self.program.text.plain(2, format_args!("call {quote}{name}{quote}"));
            }
        }
    }

    fn leave_frame(&mut self) {
        if self.framed {
            self.access("ld", RETURN_ADDRESS, STACK, self.frame_size - 8);
            self.add(STACK, STACK, self.frame_size);
        }
    }

    fn return_(&mut self) {
        if self.framed && self.program.for_size() {
            if let Some(epilogue) = self.epilogue {
                return self.program.text.jump(ZERO, epilogue);
            }
            self.program.text.label(*self.epilogue.insert(self.program.symbols.local()));
        }
        self.leave_frame();
        put!(self, "ret");
    }

    /// Without positions, traps with one message are all alike.
    fn trap(&self, trap: Trap<'a>) -> Rare<'a> {
        match self.program.has_positions() {
            true => Rare::Trap { trap, frame: if self.framed { self.frame_size } else { 0 } },
            false => Rare::Trap { trap: Trap { site: None, ..trap }, frame: 0 },
        }
    }

    /// The label of a rare path that will be written later.
    fn defer(&mut self, path: Rare<'a>) -> Symbol {
        if let Some(&(label, _)) = self.rare.iter().find(|&&(_, other)| other == path) {
            return label;
        }
        if self.rare.is_empty() {
            self.rare_since = self.program.text.lines();
        }
        let label = self.program.symbols.local();
        self.rare.push((label, path));
        label
    }

    /// Writes the rare paths if they have waited long. Where control flows on, that costs a jump
    /// around them, so they wait longer.
    fn relieve(&mut self, flows_on: bool) {
        let patience = if flows_on { 2 * PATIENCE } else { PATIENCE };
        if self.rare.is_empty() || self.program.text.lines() - self.rare_since < patience {
            return;
        }
        let resume = flows_on.then(|| self.program.symbols.local());
        resume.inspect(|&resume| self.program.text.jump(ZERO, resume));
        self.rare_paths();
        resume.inspect(|&resume| self.program.text.label(resume));
    }

    fn rare_paths(&mut self) {
        for (label, path) in std::mem::take(&mut self.rare) {
            self.rare_path(label, path);
        }
    }

    fn rare_path(&mut self, label: Symbol, path: Rare<'a>) {
        self.program.text.label(label);
        match path {
            Rare::Trap { trap, frame } => failure::trap(self.program, trap, frame),
            Rare::Refill { resume } => {
                let refill = self.program.support(Support::Refill);
                self.program.text.jump(SCRATCH, refill);
                self.program.text.jump(ZERO, resume);
            }
        }
    }
}
